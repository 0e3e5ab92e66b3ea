// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "import/log_state.h"
#include "import/pooling.h"

#include <algorithm>
#include <set>

namespace gr::irs {
namespace {

void check_options(const ReadOptions& options)
{
    if (options.elements != 0) {
        in_range("the number of elements", options.elements, 1, max_elements);
    }
    if (options.levels != 0) {
        in_range("the number of levels", options.levels, 2, max_levels);
    }
    const std::set<std::string> codings = { "",        "index",   "from1", "sign",
                                            "degrees", "radians", "hex",   "digits" };
    if (codings.count(options.coding) == 0) {
        refuse("--coding is {}, expected index, from1, sign, degrees, radians, hex or "
               "digits",
               excerpt(options.coding));
    }
}

Columns without(const Columns& columns, const Columns& taken)
{
    const std::set<const Column*> set(taken.begin(), taken.end());
    return those(columns, [&](const Column& column) { return set.count(&column) == 0; });
}

} // namespace

LogReader::State::State(const std::string& path,
                        ReadOptions options,
                        Content content,
                        const std::vector<std::string>& each)
    : codebook(content == Content::log ? load_codebook(options) : std::nullopt),
      survey(path, options, codebook ? codebook->configurations.size() : 0),
      parts(survey, each),
      owners(survey, options)
{
    if (survey.table().unfolded()) {
        options.state_columns = "2";
        options.first_row = 1;
        options.power_column = "3";
    }
    try {
        read_own_settings(options);
        find_layout(options, content);
        check_skipped(survey.rows() - rows());
    } catch (const std::invalid_argument& error) {
        refuse("{}: {}", survey.name(), error.what());
    }
    settings.search.elements = notation.elements;
    settings.search.levels = notation.coding.levels;
    if (settings.search.states.empty()) {
        settings.search.states = notation.coding.responses;
    }
}

void LogReader::State::read_own_settings(ReadOptions& options)
{
    const auto column = [&](std::string_view name) -> const Column* {
        const Columns found = those(
            survey.columns(), [&](const Column& c) { return lower(c.name()) == name; });
        return found.empty() ? nullptr : found[0];
    };
    own = column(log_version_column) != nullptr;
    if (!own) {
        return;
    }
    settings = settings_from([&](const char* name) {
        return column(name) != nullptr ? survey.first_cell(*column(name)) : "";
    });
    d_time = settings.search.track ? column("time_s") : nullptr;
    for (const char* name :
         { "levels", "states", "surface", "group", "receivers", "bands" }) {
        if (const Column* setting = column(name);
            setting != nullptr && setting->varies()) {
            refuse("the rows come from runs with different {}; pick one with --where "
                   "{}=VALUE",
                   name,
                   name);
        }
    }
    if (options.levels != 0 && settings.search.levels != 0 &&
        options.levels != settings.search.levels) {
        refuse("the log's run had {} levels, not {}",
               settings.search.levels,
               options.levels);
    }
    options.levels = options.levels != 0 ? options.levels : settings.search.levels;
    options.coding = options.coding.empty() ? "index" : options.coding;
    if (SearchSettings& search = settings.search; log_version_for(search) > 1) {
        if (options.power_column.empty()) {
            const std::vector<std::string> names = power_columns(search);
            options.power_column = names.front() + ":" + names.back();
            options.bands = options.bands != 0 ? options.bands : search.bands;
        } else {
            // These count the run's receivers, which may not be the columns that are
            // picked.
            search.nulls = {};
            search.offsets_db = search.weights = settings.setup.bands_hz = {};
        }
    }
    check_options(options);
}

std::optional<NumberedRows> LogReader::State::load_codebook(const ReadOptions& options)
{
    if (options.codebook.empty()) {
        return std::nullopt;
    }
    ReadOptions shared;
    shared.elements = options.elements;
    shared.levels = options.levels;
    shared.coding = options.coding;
    LogReader reader(options.codebook, shared, Content::codebook);
    const State& state = *reader.d_state;
    NumberedRows book = { state.survey.name(), {}, {}, state.notation.coding };
    // The rows' own numbers, such as "7" or "[7]", outlast sorting and deleting.
    const Columns labelled = those(state.d_unused, [](const Column& c) {
        return c.varies() && (c.role() == Role::counter || unnamed_or_configuration(c));
    });
    std::vector<std::vector<double>> numbers(labelled.size());
    codebook_notes = reader.read([&](const Configuration& configuration, double) {
        book.configurations.push_back(configuration);
        for (std::size_t i = 0; i < labelled.size(); ++i) {
            std::string_view cell = state.survey.cells()[labelled[i]->index()];
            cell = cell.size() > 2 && cell[0] == '[' ? cell.substr(1, cell.size() - 2)
                                                     : cell;
            if (const auto number = to_number(cell);
                number && *number >= 0 && *number == std::floor(*number)) {
                numbers[i].push_back(*number);
            }
        }
    });
    const double size = book.configurations.size();
    for (std::size_t i = 0; i < labelled.size() && book.numbers.empty(); ++i) {
        const std::set<double> distinct(numbers[i].begin(), numbers[i].end());
        // Unnamed numbers with wide gaps are more likely angles.
        if (distinct.size() == size &&
            (labelled[i]->role() != Role::unknown || *distinct.rbegin() < 1.5 * size)) {
            book.numbers = numbers[i];
        }
    }
    return book;
}

void LogReader::State::find_layout(const ReadOptions& options, Content content)
{
    const bool log = content == Content::log;
    Columns rest = without(without(survey.columns(), parts.columns()), owners.columns());
    if (log && !options.power_column.empty()) {
        d_powers = find_power_columns(survey, options.power_column);
        rest = without(rest, d_powers);
    }
    const NumberedRows* const book = codebook ? &*codebook : nullptr;
    const Columns named =
        options.state_columns.empty()
            ? Columns()
            : survey.find_range(options.state_columns, "--state-columns");
    for (const Column* column : { d_powers.empty() ? nullptr : d_powers[0],
                                  named.empty() ? nullptr : named[0] }) {
        if (column != nullptr && column->index() == Column::section) {
            refuse("the labels between the rows hold neither powers nor states");
        }
    }
    notation = named.empty()
                   ? find_notation(rest, options, book, log, parts.size() * owners.size())
                   : notation_in(named, options, book);
    in_range("the number of elements", notation.elements, 1, max_elements);
    if (options.elements != 0 && notation.elements != options.elements) {
        refuse("{} states in {}, expected {}",
               notation.elements,
               notation.words,
               options.elements);
    }
    rest = without(rest, notation.columns);
    if (log) {
        d_powers = d_powers.empty() ? Columns{ &find_power(rest) } : d_powers;
        for (const Column* power : d_powers) {
            if (std::count(notation.columns.begin(), notation.columns.end(), power) > 0) {
                refuse("column {} cannot hold both a state and the power",
                       power->label());
            }
            d_units.push_back(
                find_unit(*power, own && options.unit.empty() ? "linear" : options.unit));
        }
        owners.describe(d_powers.size(), options.bands, settings);
        rest = without(rest, d_powers);
        // The settings of gr-irs's own log are no measurements, and only one can matter.
        d_suspects = those(
            rest, [&](const Column& c) { return !own || c.role() == Role::frequency; });
        check_one_frequency(d_suspects);
        if (survey.sections() != nullptr && !own) {
            d_suspects.push_back(survey.sections());
        }
    }
    d_unused = those(rest, [](const Column& c) { return c.filled(); });
}

LogReader::LogReader(const std::string& path,
                     const ReadOptions& options,
                     Content content,
                     const std::vector<std::string>& each)
{
    check_options(options);
    d_state = std::make_unique<State>(path, options, content, each);
}

} // namespace gr::irs
