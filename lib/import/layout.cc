// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/layout.h"

#include "import/find_notation.h"
#include "surface/surface.h"

namespace gr::irs {
namespace {

//! Takes the columns that a flag names out of `free`.
Columns
take_named(const Scan& scan, Columns& free, const std::string& value, const char* flag)
{
    Columns named = value.empty() ? Columns() : scan.find_all(value, flag);
    if (const Columns taken = without(named, free); !taken.empty()) {
        refuse("{} names {}, which {}",
               flag,
               taken[0]->title(),
               taken[0]->index() == Column::section ? "holds neither powers nor states"
                                                    : "another flag names too");
    }
    free = without(free, named);
    return named;
}

Columns columns_of(const std::vector<PowerColumn>& powers)
{
    Columns columns;
    for (const PowerColumn& power : powers) {
        columns.insert(columns.end(), { power.column, power.imaginary });
    }
    return columns;
}

Notation in_order(const Scan& scan, const NumberedRows& codebook, std::size_t parts)
{
    const std::size_t size = codebook.configurations.size();
    if (scan.rows() != size * parts) {
        refuse("no column numbers the rows of {}, and its {} rows are not as many as the "
               "log's; name the column with --state-columns{}",
               codebook.name,
               size,
               scan.rows() % size == 0 ? ", or if the codebook was run through at each "
                                         "value of some columns, name those with --each"
                                       : "");
    }
    return row_by_row(codebook);
}

//! The model has one state for each element. A second setting that changes, such as a
//! gain that switches it off, would pass for noise.
void check_one_setting(const Layout& layout)
{
    const Notation& notation = layout.notation;
    const std::size_t elements = notation.elements;
    const Columns gains = those(layout.unused, [](const Column& c) {
        return !numbered(c.name()).stem.empty() &&
               mentions(c.name(), "gain| mag| amp| att|enable");
    });
    const Columns strings = those(layout.unused, [&](const Column& c) {
        const Column::Strings& own = c.strings();
        return !c.name().empty() && unnamed_or_configuration(c) && own.hex == 0 &&
               !c.runs_on() && own.widest == elements && own.widest_count == c.rows() &&
               notation.columns.size() == 1 &&
               notation.columns[0]->strings().widest == elements;
    });
    const Columns& found = gains.size() == elements ? gains : strings;
    if (elements >= 4 &&
        !those(found, [](const Column& c) { return c.varies(); }).empty()) {
        refuse(
            "column {} holds a second setting for each of the {} elements, such as its "
            "gain, which changes too; a configuration has only one state for each "
            "element. Use the rows that share one setting, with --where, or if it does "
            "not matter give --ignore {}",
            labels({ found[0] }),
            elements,
            found[0]->flag_value() +
                (found.size() > 1 ? ":" + found.back()->flag_value() : ""));
    }
}

std::string automatic_gain(const Layout& layout)
{
    const Columns gains = those(layout.unused, [](const Column& c) {
        return c.role() == Role::gain && c.numeric() && c.varies();
    });
    const PowerColumn& power = layout.powers[0];
    // A receiver has already taken its gain out of these.
    if (gains.empty() || power.unit == Unit::dbm ||
        mentions(power.column->name(), "rss|rsrp|snr|sinr")) {
        return "";
    }
    return fmt::format(
        "column {} shows automatic gain from {} to {}, which levels the readings in "
        "column {} and so hides the surface; fix the gain, or use a reading that "
        "allows for it, such as RSSI. If these do, give --ignore {}",
        gains[0]->label(),
        gains[0]->lowest(),
        gains[0]->highest(),
        power.column->label(),
        gains[0]->flag_value());
}

} // namespace

Layout find_layout(const Scan& scan,
                   Columns free,
                   const ReadOptions& options,
                   const NumberedRows* codebook,
                   bool log,
                   std::size_t parts)
{
    Layout layout;
    Columns states = take_named(scan, free, options.state_columns, "--state-columns");
    if (log && !options.power_column.empty()) {
        const Columns before = free;
        layout.powers =
            as_powers(take_named(scan, free, options.power_column, "--power-column"),
                      before,
                      options.unit);
        free = without(before, columns_of(layout.powers));
    }
    if (states.empty()) {
        states = find_states(free, options, codebook, log);
    }
    Notation& notation = layout.notation;
    notation = states.empty() && codebook != nullptr
                   ? in_order(scan, *codebook, parts)
                   : notation_in(states, options, codebook);
    in_range("the number of elements", notation.elements, 1, max_elements);
    if (options.elements != 0 && notation.elements != options.elements) {
        refuse("{} states in {}, expected {}",
               notation.elements,
               notation.words,
               options.elements);
    }
    const auto& grids = scan.table().grid_columns;
    if (states.size() == static_cast<std::size_t>(notation.elements) &&
        grids.count(states[0]->index()) > 0) {
        notation.grid_columns = grids.at(states[0]->index());
    }
    free = without(free, states);
    if (log && layout.powers.empty()) {
        layout.powers =
            as_powers(find_power(free, lower(options.unit) == "iq"), free, options.unit);
    }
    layout.unused = those(without(free, columns_of(layout.powers)),
                          [](const Column& c) { return c.filled(); });
    if (codebook != nullptr && !notation.uses_codebook) {
        layout.warnings.push_back(
            codebook->name +
            " is not used, since the log spells out its states; if a "
            "column numbers the codebook's rows, name it with --state-columns");
    }
    if (options.first_row && (!notation.uses_codebook || states.empty())) {
        layout.warnings.emplace_back(
            "--first-row is not used, since no column numbers the rows of a codebook");
    }
    if (log) {
        check_one_setting(layout);
        layout.automatic_gain = automatic_gain(layout);
    }
    return layout;
}

} // namespace gr::irs
