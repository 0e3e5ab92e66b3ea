// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/power_column.h"

#include "base/units.h"
#include "surface/surface.h"

namespace gr::irs {
namespace {

bool is_phase(const Column& column) { return column.part().kind == ComplexPart::phase; }

//! The other of a real and an imaginary part; null if there is none.
const Column* other_part(const Column& column, const Columns& all)
{
    const auto& [kind, rest] = column.part();
    if ((kind != ComplexPart::real && kind != ComplexPart::imaginary) ||
        column.counts()) {
        return nullptr;
    }
    const auto other =
        kind == ComplexPart::real ? ComplexPart::imaginary : ComplexPart::real;
    const auto found = std::find_if(all.begin(), all.end(), [&](const Column* c) {
        return c->part().kind == other && c->part().rest == column.part().rest &&
               !c->counts();
    });
    return found == all.end() ? nullptr : *found;
}

bool is_magnitude(const Column& column, const Columns& all)
{
    return column.part().kind == ComplexPart::magnitude &&
           std::any_of(all.begin(), all.end(), [](const Column* c) {
               return is_phase(*c) || lower(c->name()) == "angle";
           });
}

//! How well a column suits as the power, the best first.
enum class Claim { reading, ratio, reflection, lively, slow, possible, none };

Claim claim_of(const Column& c, const Columns& all)
{
    const bool named = c.role() == Role::power;
    if (c.role() == Role::gain && c.numeric()) {
        return Claim::possible;
    }
    const bool paired = other_part(c, all) != nullptr;
    if ((!named && c.role() != Role::unknown) || (is_phase(c) && !c.complex()) ||
        (paired && c.part().kind == ComplexPart::imaginary)) {
        return Claim::none;
    }
    if (!c.numeric()) {
        // The reader will say that most of the readings are missing.
        const bool gaps = c.numbers() + c.missing() == c.rows();
        return named                     ? (gaps ? Claim::lively : Claim::possible)
               : gaps && c.numbers() > 0 ? Claim::possible
                                         : Claim::none;
    }
    const auto ports = scattering_ports(c.name());
    if (c.varies() && ports) {
        return ports->first > ports->second   ? Claim::reading
               : ports->first < ports->second ? Claim::ratio
                                              : Claim::reflection;
    }
    if (c.varies() && (named || paired || c.complex() || is_magnitude(c, all))) {
        return mentions(c.name(), "snr|sinr|rsrq") ? Claim::ratio : Claim::reading;
    }
    // Counters, times and hertz.
    const bool rises = c.counts() || c.runs_on();
    if (named || (c.varies() && !rises && c.lowest() < 1e6)) {
        // A power changes from row to row, and an angle only now and then.
        return 4 * c.changes() > c.rows() ? Claim::lively : Claim::slow;
    }
    return c.rows() >= 8 &&
                   (rises || (c.lowest() >= 1e6 && c.highest() < 1.5 * c.lowest()))
               ? Claim::none
               : Claim::possible;
}

Unit find_unit(const Column& column, const Columns& all)
{
    if (const auto unit = unit_in(column.name());
        unit && (*unit != Unit::linear || !is_magnitude(column, all))) {
        return *unit;
    }
    if (2 * column.negatives() > column.numbers()) {
        return Unit::db;
    }
    if (is_magnitude(column, all)) {
        return Unit::amplitude;
    }
    // No instrument's decibels are all this small, or ever this large.
    const bool amplitude =
        mentions(column.name(), "amp|mag|volt") || scattering_ports(column.name());
    if (lower(column.name()) != "power" &&
        (amplitude || (column.highest() >= 0.1 && column.highest() <= 300))) {
        refuse("column {} holds {} to {}, which could be linear or in dB; give --unit "
               "linear, db, dbm or amplitude",
               column.label(),
               column.lowest(),
               column.highest());
    }
    return Unit::linear;
}

std::optional<Unit> given_unit(const std::string& flag)
{
    const std::vector<std::string> names = { "linear", "db", "dbm", "amplitude", "iq" };
    const auto found = std::find(names.begin(), names.end(), lower(flag));
    if (found == names.end() && !flag.empty()) {
        refuse("--unit is {}, expected linear, db, dbm, amplitude or iq", excerpt(flag));
    }
    return flag.empty() ? std::nullopt
                        : std::optional(static_cast<Unit>(found - names.begin()));
}

//! NaN if it is missing.
double reading_in(std::string_view cell)
{
    const auto number = to_number(cell);
    if ((!number || std::abs(*number) > 400) && is_missing(cell)) {
        return NAN;
    }
    if (!number) {
        refuse("the power is {}, expected a finite number", excerpt(cell));
    }
    return *number;
}

} // namespace

Columns find_power(const Columns& columns, bool pair)
{
    std::map<Claim, Columns> claims;
    for (const Column* column : columns) {
        claims[claim_of(*column, columns)].push_back(column);
    }
    if (claims.empty() || claims.begin()->first == Claim::none) {
        refuse("found no column of powers; if there is one, name it with --power-column");
    }
    const Columns& found = claims.begin()->second;
    if (found.size() > (pair ? 2 : 1)) {
        refuse("each of the columns {} could hold the power; name one with "
               "--power-column, or several as A,B for several receivers{}",
               labels(found),
               found.size() == 2 ? ". If they are I and Q, give --unit iq" : "");
    }
    return found;
}

std::vector<PowerColumn>
as_powers(const Columns& chosen, const Columns& all, const std::string& unit)
{
    const std::optional<Unit> given = given_unit(unit);
    const bool fields = !given || given == Unit::amplitude || given == Unit::iq;
    const Columns readings =
        narrowed(chosen, [](const Column& c) { return !is_phase(c); });
    std::vector<PowerColumn> powers;
    std::set<const Column*> joined;
    for (auto next = readings.begin(); next != readings.end();) {
        const Column& column = **next++;
        if (joined.count(&column) > 0) {
            continue;
        }
        const Column* other = fields ? other_part(column, all) : nullptr;
        if (given == Unit::iq && other == nullptr && !column.complex()) {
            if (next == readings.end()) {
                refuse("--unit iq takes two columns for each power; name them with "
                       "--power-column I,Q");
            }
            other = *next++;
        }
        if (column.complex() && !fields) {
            refuse("column {} is complex, so it is an amplitude and not {}",
                   column.label(),
                   excerpt(unit));
        }
        joined.insert(other);
        const Unit own = other != nullptr || column.complex() ? Unit::iq
                         : given                              ? *given
                                                              : find_unit(column, all);
        if (own != Unit::db && own != Unit::dbm && column.marks_unclear()) {
            refuse("column {} has numbers like 1,234 or 1.234 whose mark could be for "
                   "thousands or for decimals; save it with decimal points and no "
                   "thousands separators",
                   column.label());
        }
        powers.push_back({ &column, other, own });
    }
    return powers;
}

std::string PowerColumn::unit_words() const
{
    constexpr std::array words = {
        "linear", "in dB", "in dBm", "as an amplitude", "complex"
    };
    return imaginary != nullptr ? "as I and Q with column " + imaginary->label()
                                : words.at(static_cast<int>(unit));
}

double PowerColumn::read(const Cells& cells) const
{
    const std::string_view cell = cells[column->index()];
    const auto field = unit == Unit::iq ? to_complex(cell) : std::nullopt;
    const double x = field ? field->real() : reading_in(cell);
    const double y = field                  ? field->imag()
                     : imaginary != nullptr ? reading_in(cells[imaginary->index()])
                                            : 0;
    if (std::isnan(x + y)) {
        return NAN;
    }
    if (unit == Unit::db || unit == Unit::dbm) {
        return from_db(in_range("the power in dB", x, -400, 400));
    }
    if (x < 0 && unit != Unit::iq) {
        refuse("the power is {}, but a linear power is never negative; if the column is "
               "in dB, give --unit db",
               x);
    }
    const double power = unit == Unit::linear ? x : x * x + y * y;
    check_power(power);
    return power;
}

} // namespace gr::irs
