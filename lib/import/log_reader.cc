// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/log_reader.h"

#include "import/codebook.h"
#include "import/pooling.h"
#include "surface/surface.h"

#include <fmt/ranges.h>

namespace gr::irs {
namespace {

const ReadOptions& checked(const ReadOptions& options)
{
    if (options.elements != 0) {
        in_range("the number of elements", options.elements, 1, max_elements);
    }
    if (options.levels != 0) {
        in_range("the number of levels", options.levels, 2, max_levels);
    }
    const std::set<std::string> codings = { "index",   "from1",   "sign",
                                            "degrees", "radians", "volts",
                                            "hex",     "digits",  "number" };
    if (!options.coding.empty() && codings.count(options.coding) == 0) {
        refuse("--coding is {}, expected one of {}",
               excerpt(options.coding),
               fmt::join(codings, ", "));
    }
    return options;
}

} // namespace

LogReader::LogReader(const std::string& path,
                     const ReadOptions& options,
                     Content content,
                     const std::vector<std::string>& each,
                     const std::function<std::set<std::size_t>()>& likely_rows)
    : d_options(checked(options)),
      d_scan(open_rows(path, { options, content == Content::codebook, likely_rows }),
             options),
      d_parts(d_scan, each),
      d_owners(d_scan, options)
{
    naming(d_scan.name(), [&] {
        read_own_settings();
        try {
            d_layout = find_layout(
                d_scan,
                without(without(d_scan.columns(), d_parts.columns()), d_owners.columns()),
                d_options,
                d_codebook ? &*d_codebook : nullptr,
                content == Content::log,
                d_parts.size() * d_owners.size());
        } catch (const std::invalid_argument& error) {
            const Table& table = d_scan.table();
            refuse("{}{}{}",
                   error.what(),
                   table.arrangement.empty() ? "" : ". It has " + table.arrangement,
                   table.left_out.empty() ? "" : "; it leaves out " + table.left_out);
        }
        if (content == Content::log) {
            d_owners.describe(d_layout.powers.size(), d_options.bands, d_settings);
            // The settings of gr-irs's own log are no measurements; only one can matter.
            check_one_frequency(those(d_layout.unused, [&](const Column& c) {
                return !d_own || c.role() == Role::frequency;
            }));
        }
        check_skipped(d_scan.rows() - rows(), rows());
    });
    const Notation& notation = d_layout.notation;
    auto& [search, setup] = d_settings;
    search.elements = notation.elements;
    search.levels = notation.coding.levels;
    search.states = search.states.empty() ? notation.coding.responses : search.states;
    search.learn_states = search.learn_states || notation.coding.learned;
    if (notation.grid_columns > 0) {
        setup.columns = notation.grid_columns;
        setup.rows = notation.elements / notation.grid_columns;
    }
}

std::unique_ptr<Table> LogReader::open_rows(const std::string& path, const Wanted& wanted)
{
    std::unique_ptr<Table> table = open_table(path, wanted);
    if (!wanted.codebook && !d_options.codebook.empty()) {
        const std::size_t size =
            d_codebook.emplace(load_codebook(d_options, *table)).configurations.size();
        d_unfolded = size > 1 && d_options.power_column.empty() &&
                     d_options.state_columns.empty() && unfold_powers(table, size);
    }
    if (d_unfolded) {
        if (d_options.first_row) {
            d_codebook->notes.push_back("warning: --first-row is not used, since the "
                                        "powers follow the codebook's rows");
        }
        d_options.state_columns = "2";
        d_options.first_row = 1;
        d_options.power_column = "3";
    }
    return table;
}

void LogReader::read_own_settings()
{
    const auto column = [&](std::string_view name) -> const Column* {
        const Columns found = those(
            d_scan.columns(), [&](const Column& c) { return lower(c.name()) == name; });
        return found.empty() ? nullptr : found[0];
    };
    d_own = column(log_version_column) != nullptr;
    if (!d_own) {
        return;
    }
    d_settings = settings_from([&](const char* name) {
        return column(name) != nullptr ? d_scan.first_cell(*column(name)) : "";
    });
    SearchSettings& search = d_settings.search;
    d_time = search.track ? column("time_s") : nullptr;
    for (const char* name :
         { "levels", "states", "surface", "group", "receivers", "bands" }) {
        if (const Column* setting = column(name);
            setting != nullptr && setting->varies()) {
            refuse("the rows come from runs with different {0}; pick one with --where "
                   "{0}=VALUE",
                   name);
        }
    }
    if (d_options.levels != 0 && search.levels != 0 &&
        d_options.levels != search.levels) {
        refuse("the log's run had {} levels, not {}", search.levels, d_options.levels);
    }
    d_options.levels = d_options.levels != 0 ? d_options.levels : search.levels;
    d_options.coding = d_options.coding.empty() ? "index" : d_options.coding;
    d_options.unit = d_options.unit.empty() ? "linear" : d_options.unit;
    if (log_version_for(search) > 1 && d_options.power_column.empty()) {
        const std::vector<std::string> names = power_columns(search);
        d_options.power_column = names.front() + ":" + names.back();
        d_options.bands = d_options.bands != 0 ? d_options.bands : search.bands;
    } else if (log_version_for(search) > 1) {
        // These count the run's receivers, which may not be the columns that are picked.
        search.nulls = {};
        search.offsets_db = search.weights = d_settings.setup.bands_hz = {};
    }
    checked(d_options);
}

std::uint64_t LogReader::rows() const
{
    std::uint64_t missing = d_layout.powers.empty() ? 0 : UINT64_MAX;
    for (const PowerColumn& power : d_layout.powers) {
        missing = std::min<std::uint64_t>(missing, power.column->missing());
    }
    return d_scan.rows() - missing;
}

void LogReader::check_skipped(std::uint64_t powerless, std::uint64_t usable) const
{
    if (const std::uint64_t labels = d_scan.table().labels;
        powerless + labels > usable || usable == 0) {
        refuse("most of the file would be skipped: {} with no power and {} with no "
               "number, against {} to use; check --power-column, or start the lines that "
               "hold no data with #",
               counted(powerless, "row"),
               counted(labels, "line"),
               counted(usable, "row"));
    }
}

std::vector<std::string>
LogReader::read(const std::function<void(const Configuration&, double)>& take)
{
    return read_rows([&](const Row& row) {
        if (!std::isnan(row.power)) {
            take(row.configuration, row.power);
        }
    });
}

Log LogReader::read_all()
{
    const SearchSettings& search = d_settings.search;
    Log log = { {},
                {},
                search.levels,
                search.states,
                {},
                search.receivers,
                search.bands,
                state_values(),
                search.learn_states,
                d_layout.notation.stored };
    log.notes = read_rows([&](const Row& row) {
        log.configurations.push_back(row.configuration);
        log.powers.insert(log.powers.end(), row.powers.begin(), row.powers.end());
    });
    return log;
}

Log read_log(const std::string& path, const ReadOptions& options)
{
    return LogReader(path, options).read_all();
}

} // namespace gr::irs
