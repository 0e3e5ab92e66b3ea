// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/power_column.h"

#include "base/checks.h"
#include "base/units.h"
#include "surface/surface.h"

namespace gr::irs {
namespace {

bool mostly_negative(const Column& column)
{
    return 2 * column.negatives() > column.numbers();
}

//! In hertz, or a time stamp.
bool huge(const Column& column) { return column.lowest() >= 1e6; }

bool could_be_power(const Column& column)
{
    return column.numeric() && column.varies() && column.role() == Role::unknown &&
           !column.counts() && !column.runs_on() && !huge(column);
}

} // namespace

const Column& find_power(const Columns& columns)
{
    const Columns named =
        those(columns, [](const Column& c) { return c.role() == Role::power; });
    Columns found =
        those(named, [](const Column& c) { return c.numeric() && c.varies(); });
    if (found.empty()) {
        // A column that is named as the power but does not move rivals any other that
        // does.
        found = those(columns, [](const Column& c) {
            return c.role() == Role::power || could_be_power(c);
        });
        // A power changes from row to row, and an angle only now and then.
        const Columns lively = those(found, [](const Column& c) {
            return c.role() == Role::power || 4 * c.changes() > c.rows();
        });
        found = lively.empty() ? found : lively;
    }
    if (found.empty()) {
        // The reader will say that most of the readings are missing.
        found = those(columns, [](const Column& c) {
            return c.role() == Role::unknown && !c.numeric() && c.numbers() > 0 &&
                   c.numbers() + c.missing() == c.rows();
        });
    }
    if (found.empty()) {
        const Columns rest = those(columns, [](const Column& c) {
            return c.numeric() && c.role() == Role::unknown;
        });
        const bool usable =
            rest.size() == 1 &&
            (rest[0]->rows() < 8 ||
             !(rest[0]->counts() || rest[0]->runs_on() ||
               (huge(*rest[0]) && rest[0]->highest() < 1.5 * rest[0]->lowest())));
        if (!usable) {
            refuse("found no column of powers; if there is one, name it with "
                   "--power-column");
        }
        found = rest;
    }
    if (found.size() > 1) {
        refuse("each of the columns {} could hold the power; name one with "
               "--power-column, or several as A,B for several receivers",
               labels(found));
    }
    return *found[0];
}

Unit find_unit(const Column& column, const std::string& flag)
{
    const std::map<std::string, Unit> units = { { "linear", Unit::linear },
                                                { "db", Unit::db },
                                                { "dbm", Unit::dbm },
                                                { "amplitude", Unit::amplitude } };
    std::optional<Unit> unit = unit_in(column.name());
    if (!flag.empty()) {
        const auto found = units.find(lower(flag));
        if (found == units.end()) {
            refuse("--unit is {}, expected linear, db, dbm or amplitude", excerpt(flag));
        }
        unit = found->second;
    }
    if (!unit && mostly_negative(column)) {
        unit = Unit::db;
    }
    // No instrument's decibels are all this small, or ever this large.
    const std::string name = lower(column.name());
    const bool amplitude = name.find("amp") != name.npos ||
                           name.find("mag") != name.npos ||
                           name.find("volt") != name.npos;
    if (!unit && (name == "power" ||
                  (!amplitude && (column.highest() < 0.1 || column.highest() > 300)))) {
        unit = Unit::linear;
    }
    if (!unit) {
        refuse("column {} holds {} to {}, which could be linear or in dB; give --unit "
               "linear, db, dbm or amplitude",
               column.label(),
               column.lowest(),
               column.highest());
    }
    if (*unit != Unit::db && *unit != Unit::dbm && column.marks_unclear()) {
        refuse(
            "column {} has numbers like 1,234 or 1.234 whose mark could be for thousands "
            "or for decimals; save it with decimal points and no thousands separators",
            column.label());
    }
    return *unit;
}

const char* to_words(Unit unit)
{
    constexpr std::array words = { "linear", "in dB", "in dBm", "as an amplitude" };
    return words.at(static_cast<int>(unit));
}

std::optional<double> read_power(std::string_view cell, Unit unit)
{
    const auto number = to_number(cell);
    if ((!number || *number < -400 || *number > 400) && is_missing(cell)) {
        return std::nullopt;
    }
    if (!number) {
        refuse("the power is {}, expected a finite number", excerpt(cell));
    }
    if (unit == Unit::db || unit == Unit::dbm) {
        return from_db(in_range("the power in dB", *number, -400, 400));
    }
    if (*number < 0) {
        refuse("the power is {}, but a linear power is never negative; if the column is "
               "in dB, give --unit db",
               *number);
    }
    const double power = unit == Unit::amplitude ? *number * *number : *number;
    check_power(power);
    return power;
}

} // namespace gr::irs
