// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/find_notation.h"

#include "surface/description.h"

namespace gr::irs {
namespace {

bool has_hex_prefix(const Column& c) { return 2 * c.strings().hex > c.rows(); }
bool names_configuration(const Column& c) { return c.role() == Role::configuration; }
//! Such as s0, whose 10 is a state and not two of them.
bool is_first_element(const Column& c)
{
    const auto [stem, number] = numbered(c.name());
    return number == 0 && names_elements(stem) && c.strings().widest <= 3;
}
bool whole_from_0(const Column& c) { return c.numeric() && c.whole() && c.lowest() >= 0; }

//! Whether the column holds hex or digits with no prefix, unlike a count, a time or a
//! frequency.
bool holds_strings(const Column& c)
{
    const Column::Strings& strings = c.strings();
    if (2 * strings.count <= c.rows() || strings.widest < 2 ||
        !unnamed_or_configuration(c)) {
        return false;
    }
    if (strings.highest_digit <= 1 || strings.highest_digit > 9 || !c.numeric()) {
        return c.varies() || c.rows() == 1 || names_configuration(c);
    }
    // A stray 9 must not hide the column, and so its line.
    return 10 * strings.widest_count >= 9 * strings.count &&
           c.highest() > 1.05 * c.lowest() && !c.counts() && !c.runs_on() &&
           100 * strings.digits[9] < strings.count * strings.widest;
}

//! Up to three digits may be one element's degrees, or a pattern's number.
bool holds_long_strings(const Column& c)
{
    return holds_strings(c) && c.strings().widest > 3;
}

//! Unlike a string of states, a number is short or runs through the digits 8 and 9.
bool numbers_patterns(const Column& c)
{
    const Column::Strings& strings = c.strings();
    return whole_from_0(c) && c.highest() < max_patterns &&
           (strings.highest_digit > 7 || strings.widest < (strings.padded > 0 ? 3 : 4));
}

//! Whether numbers recur in the columns, as states do and readings do not.
bool share_values(const Columns& columns)
{
    std::set<double> values;
    for (const Column* column : columns) {
        if (column->histogram().empty()) {
            return false;
        }
        for (const auto& entry : column->histogram()) {
            values.insert(entry.first);
        }
    }
    return values.size() <= max_levels &&
           2 * values.size() <= columns.size() * columns[0]->rows();
}

using Family = std::multimap<long, const Column*>; //!< by their numbers; −1 if several

//! S21 is a reading, unless it comes in its turn and looks like the other elements.
Columns members_of(const Family& family, bool checked)
{
    const auto& [start, first] = *family.begin();
    Columns members;
    for (const auto& [number, column] : family) {
        const long expected = start < 0 ? -1 : std::min(start, 1L) + members.size();
        if (scattering_ports(column->name()) &&
            (number != expected || (first->whole() && !column->whole()))) {
            continue;
        }
        if (checked && number != expected) {
            refuse("column {} is element {}, but {} comes next; mend the header, or name "
                   "the states with --state-columns FIRST:LAST",
                   column->label(),
                   number,
                   expected);
        }
        members.push_back(column);
    }
    return members;
}

//! The columns that are numbered under one name, such as s0, s1 and so on, in that order.
Columns family_among(const Columns& columns)
{
    std::map<std::string, Family> families;
    for (const Column* column : columns) {
        const auto [stem, number] = numbered(column->name());
        families[stem].emplace(number.value_or(-1), column);
    }
    const auto family_of = [&](const Column& c) -> const Family& {
        return families[numbered(c.name()).stem];
    };
    Columns firsts = those(columns, [&](const Column& c) {
        return !numbered(c.name()).stem.empty() && family_of(c).begin()->second == &c &&
               members_of(family_of(c), false).size() > (is_first_element(c) ? 0 : 1);
    });
    firsts = narrowed(firsts, [&](const Column& c) {
        return share_values(members_of(family_of(c), false));
    });
    firsts = narrowed(narrowed(firsts, unnamed_or_configuration), names_configuration);
    if (firsts.size() > 1) {
        refuse("the states could start in each of the columns {}; name them with "
               "--state-columns, as a variable or as FIRST:LAST",
               labels(firsts));
    }
    return firsts.empty() ? Columns() : members_of(family_of(*firsts[0]), true);
}

//! One of the columns, or one for each panel if their names say so.
Columns one_or_panels(const Columns& columns, const char* what)
{
    const Columns named = narrowed(columns, names_configuration);
    const Columns panels = family_among(those(named, [](const Column& c) {
        return c.role() != Role::unknown || !numbers_patterns(c);
    }));
    if (named.size() > 1 && panels.size() < 2) {
        refuse("each of the columns {} could hold the {}; name one with --state-columns, "
               "or one for each panel as A,B",
               labels(named),
               what);
    }
    return named.size() > 1 ? panels : named;
}

//! Numbered names that say nothing, such as Var1, Var2, may run on over the power.
Columns named_states(const Columns& columns, bool any_stem, bool power_among)
{
    const Columns family = family_among(those(columns, [&](const Column& c) {
        const auto kind = c.part().kind;
        return c.role() != Role::power && !c.complex() && kind != ComplexPart::real &&
               kind != ComplexPart::imaginary && !mentions(c.name(), "trace|marker") &&
               (any_stem || names_elements(numbered(c.name()).stem));
    }));
    const auto reading = [](const Column& c) { return c.numeric() && !c.counts(); };
    const bool vague =
        any_stem || (!family.empty() && numbered(family[0]->name()).stem == "#");
    const bool runs_over =
        power_among && vague && those(without(columns, family), reading).empty();
    return runs_over ? Columns() : family;
}

//! The run of neighbours that hold the same few numbers as each other.
Columns run_of_states(const Columns& numeric, const ReadOptions& options, bool log)
{
    std::map<double, std::size_t> sharers;
    for (const Column* column : numeric) {
        for (const auto& entry : column->histogram()) {
            ++sharers[entry.first];
        }
    }
    std::vector<Columns> runs;
    for (const Column* column : numeric) {
        std::uint64_t shared = 0;
        for (const auto& [number, count] : column->histogram()) {
            shared += sharers[number] >= (numeric.size() < 12 ? 2 : 3) ? count : 0;
        }
        if (4 * shared >= 3 * column->numbers()) {
            if (runs.empty() || runs.back().back()->index() + 1 != column->index()) {
                runs.emplace_back();
            }
            runs.back().push_back(column);
        }
    }
    const auto range = [](const Columns& c) {
        return fmt::format("{}:{}", c.front()->index() + 1, c.back()->index() + 1);
    };
    Columns found;
    for (const Columns& run : runs) {
        if (those(run, [](const Column& c) { return c.varies() && !c.counts(); }).size() <
            2) {
            continue;
        }
        if (!found.empty()) {
            refuse(
                "the states could be in columns {} or {}; name them with --state-columns",
                range(found),
                range(run));
        }
        found = run;
    }
    for (const Column* edge :
         found.empty() ? found : Columns{ found.front(), found.back() }) {
        if (((edge->counts() && edge->runs_on()) || (log && !edge->varies())) &&
            static_cast<int>(found.size()) != options.elements) {
            refuse("column {} {}, so it may or may not be an element; give "
                   "--state-columns {} if it is, or the range without it",
                   edge->label(),
                   edge->counts() ? "counts the rows" : "never changes",
                   range(found));
        }
    }
    return found;
}

//! A column per element, where no names say so.
Columns unnamed_states(const Columns& columns, const ReadOptions& options, bool log)
{
    Columns numeric = those(columns, [](const Column& c) {
        return c.numeric() && unnamed_or_configuration(c);
    });
    const auto named_power = [](const Column& c) { return c.role() == Role::power; };
    // Phases of any value share no numbers, and a short codebook too few. They are all
    // the numbers that are left, if none of those can be the power or a counter.
    if (numeric.empty() ||
        numeric.back()->index() - numeric[0]->index() + 1 != numeric.size() ||
        (log && options.power_column.empty() && those(columns, named_power).empty())) {
        return run_of_states(numeric, options, log);
    }
    const bool counted = !log && static_cast<int>(numeric.size()) == options.elements;
    const bool few = !log && numeric[0]->rows() < 8;
    const bool continuous = in_angles(options) && !share_values({ numeric.back() });
    return counted || ((few || continuous) && !numeric[0]->counts())
               ? numeric
               : run_of_states(numeric, options, log);
}

Columns codebook_numbers(const Columns& columns,
                         const ReadOptions& options,
                         const NumberedRows& codebook)
{
    const double last =
        codebook.numbers.empty()
            ? 1.0 * codebook.configurations.size() + options.first_row.value_or(1)
            : *std::max_element(codebook.numbers.begin(), codebook.numbers.end());
    // Numbers a little beyond the codebook are a mistake to point at. One panel may rest.
    const Columns numbers = those(columns, [&](const Column& c) {
        return whole_from_0(c) &&
               (unnamed_or_configuration(c) || c.role() == Role::counter) &&
               (c.lowest() <= last || names_configuration(c)) &&
               (c.varies() || c.rows() == 1 ||
                (names_configuration(c) && numbered(c.name()).number));
    });
    const auto inside = [&](const Column& c) {
        return c.highest() <= last || names_configuration(c);
    };
    return one_or_panels(narrowed(numbers, inside), "row number");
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

} // namespace

// The steps are those of docs/reference/logs.md: the first that finds columns decides.
Columns find_states(const Columns& columns,
                    const ReadOptions& options,
                    const NumberedRows* codebook,
                    bool log)
{
    const bool power = log && options.power_column.empty();
    const bool whole = in_one_cell(options) || options.coding == "number";
    const auto strings = [&](const auto& test) {
        return one_or_panels(those(columns, test), "configuration");
    };
    Columns found = whole ? Columns() : named_states(columns, false, power);
    found = found.empty() ? strings(has_hex_prefix) : found;
    if (found.empty() && codebook != nullptr) {
        return codebook_numbers(columns, options, *codebook);
    }
    found = found.empty() && !in_volts(options, columns) ? strings(holds_long_strings)
                                                         : found;
    found = found.empty() && !whole ? named_states(columns, true, power) : found;
    found = found.empty() && !whole ? unnamed_states(columns, options, log) : found;
    if (found.empty()) {
        found = strings([&](const Column& c) {
            const bool named = names_configuration(c) ||
                               (options.coding == "number" && c.role() != Role::power);
            return holds_strings(c) ||
                   (log && named && c.varies() && numbers_patterns(c));
        });
    }
    if (found.empty()) {
        refuse(
            "found no configuration: expected a column per element, hex or a string of "
            "digits. {}For phases of any value, give --coding degrees or radians. "
            "Otherwise name the columns, or that of a beam's number, with "
            "--state-columns",
            log ? "If the log numbers the rows of a codebook, give --codebook FILE. "
                : "");
    }
    return found;
}

Notation notation_in(const Columns& columns,
                     const ReadOptions& options,
                     const NumberedRows* codebook)
{
    const Column& first = *columns.at(0);
    const bool one = columns.size() == 1;
    const bool element = names_elements(numbered(first.name()).stem);
    const auto all = [&](const auto& test) {
        return those(columns, test).size() == columns.size();
    };
    if (codebook != nullptr && !has_hex_prefix(first) &&
        (one || (columns.size() != codebook->configurations[0].size() &&
                 (!element || !options.state_columns.empty())))) {
        return row_numbers(columns, *codebook, options.first_row);
    }
    if (options.coding == "number" ||
        (one && options.coding.empty() && options.elements <= 1 && !element &&
         numbers_patterns(first))) {
        return pattern_numbers(columns, options);
    }
    const bool strings = in_one_cell(options) ||
                         (!in_angles(options) && !in_volts(options, columns) &&
                          (one ? has_hex_prefix(first) ||
                                     (first.strings().widest > 1 &&
                                      options.elements != 1 && !is_first_element(first))
                               : first.strings().widest > 1 &&
                                     (all(has_hex_prefix) || all(holds_long_strings))));
    if (strings) {
        ReadOptions panel = options;
        panel.elements = options.elements % columns.size() == 0
                             ? options.elements / columns.size()
                             : 0;
        std::vector<Notation> panels;
        for (const Column* column : columns) {
            panels.push_back(in_strings(*column, panel));
        }
        return side_by_side(panels);
    }
    Notation notation = column_per_element(columns, options);
    if (columns.size() <= 4 && notation.coding.levels > 4 && names_configuration(first) &&
        !element && options.levels == 0 && options.coding.empty()) {
        refuse("columns {} seem to number patterns; give their --codebook, or --levels "
               "{} if each is one element",
               labels(columns),
               notation.coding.levels);
    }
    return notation;
}

} // namespace gr::irs
