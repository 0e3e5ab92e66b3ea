// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/log_reader.h"

#include "base/checks.h"
#include "import/find_notation.h"
#include "import/group_count.h"
#include "import/power_column.h"
#include "import/survey.h"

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

class LogReader::State
{
public:
    State(const std::string& path, ReadOptions options, Content content);
    std::vector<std::string>
    read(const std::function<void(const Configuration&, double)>& take);

    Survey survey;
    LogSettings settings;
    bool own = false;
    Notation notation;

private:
    void read_own_settings(ReadOptions& options);
    void load_codebook(const ReadOptions& options);
    void find_layout(const ReadOptions& options, Content content);
    [[noreturn]] void refuse_width() const;
    std::string understood(std::size_t groups) const;

    std::optional<NumberedRows> d_codebook;
    const Column* d_power = nullptr;
    Unit d_unit = Unit::linear;
    Columns d_unused;
    std::vector<std::string> d_notes;
};

LogReader::State::State(const std::string& path, ReadOptions options, Content content)
    : survey(path, options)
{
    if (!options.codebook.empty() && content == Content::log) {
        load_codebook(options);
    }
    try {
        read_own_settings(options);
        find_layout(options, content);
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
    for (const char* name : { "levels", "states", "surface", "group" }) {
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
    check_options(options);
}

void LogReader::State::load_codebook(const ReadOptions& options)
{
    ReadOptions shared;
    shared.elements = options.elements;
    shared.levels = options.levels;
    shared.coding = options.coding;
    LogReader reader(options.codebook, shared, Content::codebook);
    const State& state = *reader.d_state;
    NumberedRows& codebook = d_codebook.emplace(
        NumberedRows{ state.survey.name(), {}, {}, state.notation.coding });
    // The rows' own numbers, such as "7" or "[7]", outlast sorting and deleting.
    const Columns labelled = those(state.d_unused, [](const Column& c) {
        return c.varies() && (c.role() == Role::counter || unnamed_or_configuration(c));
    });
    std::vector<std::vector<double>> numbers(labelled.size());
    d_notes = reader.read([&](const Configuration& configuration, double) {
        codebook.configurations.push_back(configuration);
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
    const double size = codebook.configurations.size();
    for (std::size_t i = 0; i < labelled.size() && codebook.numbers.empty(); ++i) {
        const std::set<double> distinct(numbers[i].begin(), numbers[i].end());
        // Unnamed numbers with wide gaps are more likely angles.
        if (distinct.size() == size &&
            (labelled[i]->role() != Role::unknown || *distinct.rbegin() < 1.5 * size)) {
            codebook.numbers = numbers[i];
        }
    }
}

void LogReader::State::find_layout(const ReadOptions& options, Content content)
{
    const bool log = content == Content::log;
    Columns rest = survey.columns();
    if (log && !options.power_column.empty()) {
        d_power = survey.find(options.power_column, "--power-column");
        rest = without(rest, { d_power });
    }
    const NumberedRows* const codebook = d_codebook ? &*d_codebook : nullptr;
    notation =
        options.state_columns.empty()
            ? find_notation(rest, options, codebook, log)
            : notation_in(survey.find_range(options.state_columns, "--state-columns"),
                          options,
                          codebook);
    in_range("the number of elements", notation.elements, 1, max_elements);
    if (options.elements != 0 && notation.elements != options.elements) {
        refuse("{} states in {}, expected {}",
               notation.elements,
               notation.words,
               options.elements);
    }
    rest = without(rest, notation.columns);
    if (log) {
        d_power = d_power != nullptr ? d_power : &find_power(rest);
        if (std::count(notation.columns.begin(), notation.columns.end(), d_power) > 0) {
            refuse("column {} cannot hold both a state and the power", d_power->label());
        }
        d_unit = find_unit(*d_power, options.unit);
        rest = without(rest, { d_power });
        // The settings of gr-irs's own log are no measurements, and only one can matter.
        const Columns checked = those(
            rest, [&](const Column& c) { return !own || c.role() == Role::frequency; });
        for (const std::string& warning : check_one_channel(checked)) {
            d_notes.push_back(fmt::format("warning: {}: {}", survey.name(), warning));
        }
    }
    d_unused = those(rest, [](const Column& c) { return c.filled(); });
}

void LogReader::State::refuse_width() const
{
    const long surplus = static_cast<long>(filled_width(survey.cells())) -
                         static_cast<long>(survey.shape().filled_width);
    const long states = notation.elements + surplus;
    if (notation.columns.size() > 1 && states > 0) {
        refuse("{} states, expected {}", states, notation.elements);
    }
    refuse("{}, expected {}; start a line that holds no data with #",
           counted(filled_width(survey.cells()), "column"),
           survey.shape().filled_width);
}

std::string LogReader::State::understood(std::size_t groups) const
{
    const Coding& coding = notation.coding;
    std::string text = fmt::format("{}: {}, {}",
                                   survey.name(),
                                   counted(survey.rows(), "probe"),
                                   counted(notation.elements, "element"));
    // Among few probes, elements move together by chance.
    if (static_cast<int>(groups) < notation.elements &&
        survey.rows() > 4 * std::log2(notation.elements)) {
        text += " in " + counted(groups, "group");
    }
    text += fmt::format(
        ", {} states{}{}", coding.levels, coding.words.empty() ? "" : " ", coding.words);
    if (d_power != nullptr) {
        text +=
            fmt::format("; power from column {}, {}", d_power->label(), to_words(d_unit));
    }
    text += "; configuration from " + notation.words;
    if (own) {
        text += "; written by gr-irs with method " + printable(settings.search.method);
    } else if (!d_unused.empty()) {
        text += fmt::format(
            "; column{} {} not used", d_unused.size() > 1 ? "s" : "", labels(d_unused));
    }
    return text;
}

std::vector<std::string>
LogReader::State::read(const std::function<void(const Configuration&, double)>& take)
{
    Configuration configuration(notation.elements);
    GroupCount groups;
    survey.rewind();
    for (std::uint64_t row = 0; survey.next(); ++row) {
        double power = 0.0;
        try {
            if (survey.ragged()) {
                refuse_width();
            }
            notation.read(survey.cells(), row, configuration);
            power = d_power != nullptr
                        ? read_power(survey.cells()[d_power->index()], d_unit)
                        : 0.0;
        } catch (const std::invalid_argument& error) {
            refuse("{}:{}: {}", survey.name(), survey.line(), error.what());
        }
        groups.add(configuration);
        take(configuration, power);
    }
    std::vector<std::string> notes = survey.notes();
    notes.insert(notes.begin(), understood(groups.groups()));
    notes.insert(notes.end(), d_notes.begin(), d_notes.end());
    return notes;
}

LogReader::LogReader(const std::string& path, const ReadOptions& options, Content content)
{
    check_options(options);
    d_state = std::make_unique<State>(path, options, content);
}

LogReader::~LogReader() = default;

const LogSettings& LogReader::settings() const { return d_state->settings; }
bool LogReader::own() const { return d_state->own; }
std::uint64_t LogReader::rows() const { return d_state->survey.rows(); }
bool LogReader::last_line_cut() const { return d_state->survey.last_line_cut(); }

const std::vector<double>& LogReader::state_values() const
{
    return d_state->notation.coding.values;
}

std::vector<std::string>
LogReader::read(const std::function<void(const Configuration&, double)>& take)
{
    return d_state->read(take);
}

Log LogReader::read_all()
{
    Log log = { {}, {}, settings().search.levels, settings().search.states };
    log.notes = read([&](const Configuration& configuration, double power) {
        log.configurations.push_back(configuration);
        log.powers.push_back(power);
    });
    return log;
}

Log read_log(const std::string& path, const ReadOptions& options)
{
    return LogReader(path, options).read_all();
}

Log read_codebook(const std::string& path, const ReadOptions& options)
{
    Log codebook = LogReader(path, options, LogReader::Content::codebook).read_all();
    codebook.powers = {};
    return codebook;
}

} // namespace gr::irs
