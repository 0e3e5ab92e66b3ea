// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/find_notation.h"

#include "base/checks.h"

#include <algorithm>

namespace gr::irs {
namespace {

bool has_hex_prefix(const Column& column)
{
    return 2 * column.strings().hex > column.rows();
}

bool names_configuration(const Column& column)
{
    return column.role() == Role::configuration;
}

const Column* only_one(const Columns& candidates, const char* what)
{
    const Columns named = those(candidates, names_configuration);
    if (candidates.size() > 1 && named.size() != 1) {
        refuse("each of the columns {} could hold the {}; name one with --state-columns",
               labels(candidates),
               what);
    }
    return named.size() == 1 ? named[0] : candidates.empty() ? nullptr : candidates[0];
}

void order_by_number(Columns& family)
{
    if (!numbered(family[0]->name()).number) {
        return;
    }
    std::multimap<long, const Column*> ordered;
    for (const Column* column : family) {
        ordered.emplace(numbered(column->name()).number.value_or(0), column);
    }
    family.clear();
    long expected = std::min(ordered.begin()->first, 1L);
    for (const auto& [number, column] : ordered) {
        if (number != expected) {
            refuse("column {} is element {}, but {} comes next; mend the header, or name "
                   "the states with --state-columns FIRST:LAST",
                   column->label(),
                   number,
                   expected);
        }
        family.push_back(column);
        ++expected;
    }
}

//! Whether the names are an instrument's, such as S11(DEG), S21(DEG) or Trace 1, Trace 2.
bool names_measurements(const std::string& stem, const Columns& family)
{
    const auto scattering = [](const Column* column) {
        const long ports = numbered(column->name()).number.value_or(0);
        return ports > 10 && ports < 100 && ports % 10 != 0;
    };
    return stem.find("trace") != stem.npos || stem.find("marker") != stem.npos ||
           (stem.find("s#") != stem.npos &&
            std::all_of(family.begin(), family.end(), scattering));
}

//! The columns with names such as s0, s1 and so on.
Columns named_family(const Columns& columns, bool any_stem, bool power)
{
    std::map<std::string, Columns> families;
    for (const Column* column : columns) {
        const std::string stem = numbered(column->name()).stem;
        if (!stem.empty() && column->role() != Role::power &&
            (any_stem || names_elements(stem))) {
            families[stem].push_back(column);
        }
    }
    Columns largest;
    const Column* rival = nullptr;
    for (const auto& [stem, family] : families) {
        // A lone "S21" is a measurement.
        const bool lone =
            family.size() == 1 && (any_stem || numbered(family[0]->name()).number != 0 ||
                                   family[0]->strings().widest > 3);
        if (!lone && !names_measurements(stem, family) &&
            family.size() >= largest.size()) {
            rival = family.size() == largest.size() ? largest[0] : nullptr;
            largest = family;
        }
    }
    if (rival != nullptr) {
        refuse("the states could start in column {} or {}; name them with "
               "--state-columns FIRST:LAST",
               rival->label(),
               largest[0]->label());
    }
    // Names such as Var1, Var2 or bare numbers may run on over the power.
    const auto others = those(columns, [](const Column& c) {
        return c.numeric() && !c.counts() &&
               (c.role() == Role::power || numbered(c.name()).stem.empty());
    });
    if (largest.empty() || (power && others.empty() &&
                            (any_stem || numbered(largest[0]->name()).stem == "#"))) {
        return {};
    }
    order_by_number(largest);
    return largest;
}

//! Runs of neighbours that hold the same few numbers as other columns do.
std::vector<Columns> runs_of_states(const Columns& candidates)
{
    std::map<double, std::size_t> sharers;
    for (const Column* column : candidates) {
        for (const auto& entry : column->histogram()) {
            ++sharers[entry.first];
        }
    }
    const std::size_t enough = candidates.size() < 12 ? 2 : 3;
    std::vector<Columns> runs;
    for (const Column* column : candidates) {
        std::uint64_t shared = 0;
        for (const auto& [number, count] : column->histogram()) {
            shared += sharers[number] >= enough ? count : 0;
        }
        if (4 * shared >= 3 * column->numbers()) {
            if (runs.empty() || runs.back().back()->index() + 1 != column->index()) {
                runs.emplace_back();
            }
            runs.back().push_back(column);
        }
    }
    const auto still = [](const Columns& run) {
        return those(run, [](const Column& c) {
                   return c.varies() && !c.counts();
               }).size() < 2;
    };
    runs.erase(std::remove_if(runs.begin(), runs.end(), still), runs.end());
    return runs;
}

//! Phases of any value share no numbers, so only the other columns can show where they
//! are: each must be known to be something else.
Columns continuous_phases(const Columns& columns, const Columns& numeric, bool power)
{
    const auto fine = [](const Column& c) {
        return !c.whole() &&
               (c.histogram().empty() ||
                2 * c.histogram().size() > std::max<std::size_t>(c.rows(), 16));
    };
    if (2 * those(numeric, fine).size() <= numeric.size() || numeric.size() < 3) {
        return {};
    }
    const auto named_power = [](const Column& c) { return c.role() == Role::power; };
    const Column& first = *numeric.front();
    if ((power && those(columns, named_power).empty()) || first.counts() ||
        numeric.back()->index() - first.index() + 1 != numeric.size()) {
        refuse("it is unclear which of the columns {} to {} hold phases; name them with "
               "--state-columns FIRST:LAST",
               first.index() + 1,
               numeric.back()->index() + 1);
    }
    return numeric;
}

//! A column per element, where no names say so.
Columns unnamed_states(const Columns& columns, const ReadOptions& options, bool power)
{
    const Columns numeric = those(columns, [](const Column& c) {
        return c.numeric() && unnamed_or_configuration(c);
    });
    Columns candidates =
        those(numeric, [](const Column& c) { return !c.histogram().empty(); });
    const auto runs = runs_of_states(candidates);
    if (in_angles(options) && (runs.empty() || candidates != numeric || !power)) {
        if (Columns phases = continuous_phases(columns, numeric, power);
            !phases.empty()) {
            return phases;
        }
    }
    // A codebook needs no other column, and a short one may share too few numbers.
    if (!power && !numeric.empty() && candidates == numeric &&
        (static_cast<int>(numeric.size()) == options.elements ||
         (numeric[0]->rows() < 8 && !numeric.front()->counts()))) {
        return candidates;
    }
    if (runs.empty()) {
        return {};
    }
    const Columns& run = runs[0];
    const auto range = [](const Columns& c) {
        return fmt::format("{}:{}", c.front()->index() + 1, c.back()->index() + 1);
    };
    if (runs.size() > 1) {
        refuse("the states could be in columns {} or {}; name them with --state-columns",
               range(run),
               range(runs[1]));
    }
    for (const Column* edge : { run.front(), run.back() }) {
        const bool doubtful =
            (edge->counts() && edge->runs_on()) || (power && !edge->varies());
        if (doubtful && static_cast<int>(run.size()) != options.elements) {
            refuse("column {} {}, so it may or may not be an element; give "
                   "--state-columns {} if it is, or the range without it",
                   edge->label(),
                   edge->counts() ? "counts the rows" : "never changes",
                   range(run));
        }
    }
    return run;
}

//! Whether the column holds hex or digits with no prefix, unlike a count, a time or a
//! frequency.
bool holds_strings(const Column& column, const ReadOptions& options)
{
    const Column::Strings& strings = column.strings();
    if (2 * strings.count <= column.rows() || strings.widest < 2 ||
        !unnamed_or_configuration(column)) {
        return false;
    }
    if (strings.highest_digit <= 1 || strings.highest_digit > 9 || !column.numeric()) {
        return column.varies() || column.rows() == 1 || names_configuration(column);
    }
    const bool fixed_width = 10 * strings.widest_count >= 9 * strings.count;
    const bool spread = column.highest() > 1.05 * column.lowest();
    // A stray digit must not hide the column, and so its line.
    const Histogram digits = strings.histogram();
    std::uint64_t high = 0;
    std::uint64_t all = 0;
    for (const auto& [digit, count] : digits) {
        high += digit >= std::max(options.levels + 1, 9) ? count : 0;
        all += count;
    }
    return fixed_width && spread && !column.counts() && !column.runs_on() &&
           100 * high < all;
}

Notation in_strings(const Column& column, const ReadOptions& options)
{
    const Column::Strings& strings = column.strings();
    const bool letters =
        20 * strings.lettered > strings.count && 2 * strings.binary <= strings.count;
    const bool hex = options.coding.empty() ? has_hex_prefix(column) || letters
                                            : options.coding == "hex";
    return hex ? hex_string(column, options) : digit_string(column, options);
}

Notation in_codebook(const Columns& columns,
                     const ReadOptions& options,
                     const NumberedRows& codebook,
                     std::size_t parts)
{
    const double size = codebook.configurations.size();
    const double last =
        codebook.numbers.empty()
            ? size + options.first_row.value_or(1)
            : *std::max_element(codebook.numbers.begin(), codebook.numbers.end());
    const Columns whole = those(columns, [](const Column& c) {
        return c.numeric() && c.whole() && c.lowest() >= 0 &&
               (c.varies() || c.rows() == 1) &&
               (unnamed_or_configuration(c) || c.role() == Role::counter);
    });
    const Columns inside = those(whole, [&](const Column& c) {
        return c.highest() <= last || names_configuration(c);
    });
    // Numbers a little beyond the codebook are a mistake to point at, not another
    // quantity.
    const Columns near =
        those(whole, [&](const Column& c) { return c.lowest() <= last; });
    if (const Column* column = only_one(inside.empty() ? near : inside, "row number")) {
        return row_number(*column, codebook, options.first_row);
    }
    if (columns.empty() || columns[0]->rows() != size * parts) {
        refuse(
            "no column numbers the rows of {}, and its {} rows are not as many as the "
            "log's; name the column with --state-columns{}",
            codebook.name,
            size,
            !columns.empty() && std::fmod(columns[0]->rows(), size) == 0
                ? ", or if the codebook was run through at each value of some columns, "
                  "name those with --each"
                : "");
    }
    return row_by_row(codebook);
}

} // namespace

Notation notation_in(const Columns& columns,
                     const ReadOptions& options,
                     const NumberedRows* codebook)
{
    const Column& first = *columns.at(0);
    if (columns.size() == 1 && codebook != nullptr) {
        return row_number(first, *codebook, options.first_row);
    }
    const bool strings = options.coding == "hex" || options.coding == "digits";
    if (strings && columns.size() > 1) {
        refuse(
            "--coding {} is for one column, not for {}", options.coding, columns.size());
    }
    if (columns.size() == 1 &&
        (strings || has_hex_prefix(first) ||
         (first.strings().widest > 1 && !in_angles(options) && options.elements != 1))) {
        return in_strings(first, options);
    }
    return column_per_element(columns, options);
}

Notation find_notation(const Columns& columns,
                       const ReadOptions& options,
                       const NumberedRows* codebook,
                       bool power,
                       std::size_t parts)
{
    const bool strings_only = options.coding == "hex" || options.coding == "digits";
    if (const Columns family = named_family(columns, false, power);
        !family.empty() && !strings_only) {
        return column_per_element(family, options);
    }
    if (const Column* hex = only_one(those(columns, has_hex_prefix), "configuration")) {
        return in_strings(*hex, options);
    }
    if (codebook != nullptr) {
        return in_codebook(columns, options, *codebook, parts);
    }
    const Columns strings =
        those(columns, [&](const Column& c) { return holds_strings(c, options); });
    // Up to three digits may be one element's degrees.
    const Columns wide =
        those(strings, [](const Column& c) { return c.strings().widest > 3; });
    if (wide.empty() && !strings_only) {
        Columns states = named_family(columns, true, power);
        states = states.empty() ? unnamed_states(columns, options, power) : states;
        if (!states.empty()) {
            return column_per_element(states, options);
        }
    }
    if (const Column* column = only_one(wide.empty() ? strings : wide, "configuration")) {
        return in_strings(*column, options);
    }
    refuse("found no configuration: expected a column per element, hex or a string of "
           "digits. {}For phases of any value, give --coding degrees or radians. "
           "Otherwise name the columns with --state-columns",
           power ? "If the log numbers the rows of a codebook, give --codebook FILE. "
                 : "");
}

} // namespace gr::irs
