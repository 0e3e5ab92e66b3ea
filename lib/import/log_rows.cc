// SPDX-License-Identifier: GPL-3.0-or-later

// LogReader's second pass: it converts the rows, and says what it understood.

#include "import/containers/split.h"
#include "import/gathering.h"
#include "import/log_reader.h"
#include "import/pooling.h"

#include <utility>

namespace gr::irs {
namespace {

//! Counts the sets of elements that have had the same state in every configuration.
class GroupCount
{
public:
    void add(const Configuration& states)
    {
        d_leaders.resize(states.size());
        std::map<std::pair<std::uint32_t, std::uint8_t>, std::uint32_t> new_leaders;
        for (std::size_t n = 0; n < states.size() && groups < states.size(); ++n) {
            if (states[n] != states[d_leaders[n]]) {
                d_leaders[n] =
                    new_leaders.try_emplace({ d_leaders[n], states[n] }, n).first->second;
            }
        }
        groups += new_leaders.size();
    }

    std::size_t groups = 1;

private:
    std::vector<std::uint32_t> d_leaders; //!< the first element of each element's group
};

//! Whether the cell is the start of one value and then another, as where a second writer
//! broke into it.
bool is_glued(std::string_view cell)
{
    for (std::size_t at = 1; at < std::min<std::size_t>(cell.size(), 1024); ++at) {
        if (is_value(std::string(cell.substr(0, at)) + "0") &&
            is_value(cell.substr(at))) {
            return !is_value(cell);
        }
    }
    return false;
}

} // namespace

void LogReader::check_ragged(Configuration& configuration) const
{
    const Table& table = d_scan.table();
    const Notation& notation = d_layout.notation;
    const std::size_t width = table.cells.size();
    const std::size_t expected = table.names.size() - table.trailing;
    // Where spaces separate, or a writer leaves off what it lacks, no empty cell shows
    // it.
    if (d_layout.powers.size() == 1 && d_layout.powers[0].column->index() == width &&
        width + 1 == expected && notation.columns.size() == 1 &&
        notation.columns[0]->index() < width) {
        notation.read(table.cells, 0, configuration);
        return;
    }
    const long states = notation.elements + static_cast<long>(filled_width(table.cells)) -
                        static_cast<long>(expected);
    if (width == 0) {
        refuse("the line is cut short or does not parse");
    }
    if (notation.columns.size() > 1 && notation.columns.size() == configuration.size() &&
        states > 0) {
        refuse("{} states, expected {}", states, notation.elements);
    }
    refuse("{}, expected {}; start a line that holds no data with #",
           counted(filled_width(table.cells), "column"),
           expected);
}

std::string LogReader::understood(std::uint64_t rows, std::size_t groups) const
{
    const auto& [notation, powers, unused, warnings, gain] = d_layout;
    std::string text = fmt::format(
        "{}: {}, ", d_scan.name(), counted(rows, d_owners.size() > 1 ? "row" : "probe"));
    if (notation.stored) {
        text += "of stored patterns";
    } else {
        text += counted(notation.elements, "element");
        // Among few probes, elements move together by chance.
        const bool grouped = static_cast<int>(groups) < notation.elements &&
                             d_scan.rows() > 4 * std::log2(notation.elements);
        text += grouped ? " in " + counted(groups, "group") : "";
        text += notation.coding.turn != 0
                    ? ", continuous phases"
                    : fmt::format(", {} states", notation.coding.levels);
        text += notation.coding.words.empty() ? "" : " " + notation.coding.words;
    }
    if (d_unfolded && d_codebook) {
        return fmt::format("{}; each line holds a power, {}, for every row of {}",
                           text,
                           powers[0].unit_words(),
                           d_codebook->name);
    }
    if (powers.size() == 1) {
        text += fmt::format("; power from column {}, {}",
                            powers[0].column->label(),
                            powers[0].unit_words());
    } else if (!powers.empty()) {
        Columns columns;
        for (const PowerColumn& power : powers) {
            columns.push_back(power.column);
        }
        text += fmt::format("; {} with {} from columns {}, {}",
                            counted(d_settings.search.receivers, "receiver"),
                            counted(d_settings.search.bands, "band"),
                            labels(columns),
                            powers[0].unit_words());
    }
    text += d_owners.understood() + "; configuration from " + notation.words;
    if (d_own) {
        text += "; written by gr-irs with method " + printable(d_settings.search.method);
    } else if (!unused.empty()) {
        text += fmt::format(
            "; column{} {} not used", unused.size() > 1 ? "s" : "", labels(unused));
    }
    return text;
}

std::vector<std::string> LogReader::read_rows(const std::function<void(const Row&)>& take)
{
    const Table& table = d_scan.table();
    const Notation& notation = d_layout.notation;
    Configuration configuration(notation.elements);
    GroupCount groups;
    Columns suspects = d_own || d_layout.powers.empty() ? Columns() : d_layout.unused;
    if (!d_own && !d_layout.powers.empty() && d_scan.sections() != nullptr) {
        suspects.push_back(d_scan.sections());
    }
    PoolingCheck pooling(d_scan, suspects);
    std::vector<std::uint64_t> rows_of_part(d_parts.size() * d_owners.size());
    std::vector<double> powers(std::max<std::size_t>(d_layout.powers.size(), 1));
    Gathering gathering(powers.size() * d_owners.size());
    // Where a row's place says which pattern it is, none can be skipped.
    const std::uint64_t all = d_scan.all_rows();
    const bool by_place = d_own || d_layout.powers.empty() || notation.columns.empty();
    const std::uint64_t most_torn =
        by_place || all < 10 ? 0 : std::max<std::uint64_t>(all / 20, 2);
    std::uint64_t used = 0, powerless = 0, torn = 0;
    std::string first_powerless, first_torn;
    bool rest_follows = false;
    for (d_scan.rewind(); d_scan.next();) {
        bool has_power = d_layout.powers.empty() && !table.ragged();
        std::size_t part = 0, owner = 0;
        if (std::exchange(rest_follows, false)) {
            ++torn;
            continue;
        }
        try {
            if (table.ragged()) {
                check_ragged(configuration);
            } else {
                part = d_parts.of_row(d_scan);
                owner = d_owners.of_row(d_scan);
                const std::uint64_t row = rows_of_part[part * d_owners.size() + owner]++;
                for (std::size_t i = 0; i < d_layout.powers.size(); ++i) {
                    powers[i] = d_layout.powers[i].read(table.cells);
                    has_power = has_power || !std::isnan(powers[i]);
                }
                if (has_power) {
                    notation.read(table.cells, row, configuration);
                }
            }
        } catch (const std::invalid_argument& error) {
            const std::string cause = table.place() + ": " + error.what();
            rest_follows = !table.ragged() && is_glued(table.cells[0]) &&
                           (d_layout.unused.empty() || d_layout.unused[0]->index() != 0);
            if (!table.ragged() && !rest_follows) {
                refuse("{}", cause);
            }
            first_torn = torn++ == 0 ? cause : first_torn;
            if (torn > most_torn) {
                refuse(
                    "{}{}",
                    first_torn,
                    most_torn > 0
                        ? fmt::format(
                              ". More than {} lines are torn, which is too many to skip",
                              most_torn)
                        : "");
            }
            continue;
        }
        if (!has_power) {
            first_powerless =
                powerless++ == 0 ? table.locate(table.line) : first_powerless;
            continue;
        }
        ++used;
        groups.add(configuration);
        if (!std::isnan(powers[0])) {
            pooling.add(configuration, powers[0], part * d_owners.size() + owner);
        }
        if (d_owners.size() == 1) {
            const auto time_s =
                d_time != nullptr ? to_number(d_scan.cell(*d_time)) : std::nullopt;
            take({ configuration, powers[0], part, table.line, powers, time_s });
        }
        for (std::size_t i = 0; d_owners.size() > 1 && i < powers.size(); ++i) {
            gathering.add(configuration,
                          part,
                          table.line,
                          d_owners.place(owner, i, powers.size()),
                          powers[i]);
        }
    }
    for (const Gathering::Gathered& row : gathering.observations()) {
        take({ *row.configuration, row.powers[0], row.part, row.line, row.powers });
    }

    std::vector<std::string> notes = d_scan.notes();
    notes.insert(notes.begin(), understood(used, groups.groups));
    if (powerless > 0) {
        notes.push_back(fmt::format("{}: skipped {} with no power ({}{})",
                                    table.name,
                                    counted(powerless, "row"),
                                    powerless > 1 ? "the first " : "",
                                    at_place(first_powerless)));
    }
    if (torn > 0) {
        notes.push_back(fmt::format("warning: skipped {}; the first is {}",
                                    counted(torn, "torn line"),
                                    first_torn));
    }
    if (d_codebook) {
        notes.insert(notes.end(), d_codebook->notes.begin(), d_codebook->notes.end());
    }
    std::vector<std::string> warnings = d_layout.warnings;
    warnings.push_back(d_layout.automatic_gain);
    warnings.push_back(naming(table.name, [&] {
        check_skipped(powerless, used);
        return pooling.finish();
    }));
    for (const std::string& warning : warnings) {
        if (!warning.empty()) {
            notes.push_back(fmt::format("warning: {}: {}", table.name, warning));
        }
    }
    return notes;
}

} // namespace gr::irs
