// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/log_reader.h"

#include "base/checks.h"
#include "import/find_notation.h"
#include "import/gathering.h"
#include "import/group_count.h"
#include "import/pooling.h"
#include "import/power_column.h"
#include "import/power_layout.h"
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
    State(const std::string& path,
          ReadOptions options,
          Content content,
          const std::vector<std::string>& each);
    std::vector<std::string> read(const std::function<void(const Row&)>& take);
    std::uint64_t rows() const
    {
        std::uint64_t missing = d_powers.empty() ? 0 : UINT64_MAX;
        for (const Column* column : d_powers) {
            missing = std::min<std::uint64_t>(missing, column->missing());
        }
        return survey.rows() - missing;
    }

    std::vector<std::string> codebook_notes;
    std::optional<NumberedRows> codebook;
    Survey survey;
    Parts parts;
    PowerOwners owners;
    LogSettings settings;
    bool own = false;
    Notation notation;

private:
    void read_own_settings(ReadOptions& options);
    std::optional<NumberedRows> load_codebook(const ReadOptions& options);
    bool lacks_last_power() const;
    bool read_powers(std::vector<double>& powers) const;
    void check_skipped(std::uint64_t powerless) const;
    void find_layout(const ReadOptions& options, Content content);
    [[noreturn]] void refuse_width() const;
    std::string understood(std::size_t groups) const;

    Columns d_powers; //!< none in a codebook
    std::vector<Unit> d_units;
    const Column* d_time = nullptr;
    Columns d_unused;
    Columns d_suspects; //!< of being conditions
};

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

//! Where spaces separate, or a writer leaves off what it lacks, no empty cell shows it.
bool LogReader::State::lacks_last_power() const
{
    const std::size_t width = survey.cells().size();
    return d_powers.size() == 1 && d_powers[0]->index() == width &&
           width + 1 == survey.shape().filled_width && notation.columns.size() == 1 &&
           notation.columns[0]->index() < width;
}

//! False if the row has none.
bool LogReader::State::read_powers(std::vector<double>& powers) const
{
    bool any = d_powers.empty();
    for (std::size_t i = 0; i < d_powers.size(); ++i) {
        powers[i] = read_power(survey.cell(*d_powers[i]), d_units[i]).value_or(NAN);
        any = any || !std::isnan(powers[i]);
    }
    return any;
}

void LogReader::State::check_skipped(std::uint64_t powerless) const
{
    if (const std::uint64_t labels = survey.table().labels();
        powerless + labels > rows()) {
        refuse("most of the file would be skipped: {} with no power and {} with no "
               "number, against {} to use; check --power-column, or start the lines that "
               "hold no data with #",
               counted(powerless, "row"),
               counted(labels, "line"),
               counted(rows(), "row"));
    }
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
                                   counted(rows(), owners.size() > 1 ? "row" : "probe"),
                                   counted(notation.elements, "element"));
    // Among few probes, elements move together by chance.
    if (static_cast<int>(groups) < notation.elements &&
        survey.rows() > 4 * std::log2(notation.elements)) {
        text += " in " + counted(groups, "group");
    }
    text += coding.turn != 0 ? ", continuous phases"
                             : fmt::format(", {} states", coding.levels);
    text += coding.words.empty() ? "" : " " + coding.words;
    if (survey.table().unfolded()) {
        return fmt::format("{}; each line holds a power, {}, for every row of {}",
                           text,
                           to_words(d_units[0]),
                           codebook ? codebook->name : "");
    }
    if (d_powers.size() == 1) {
        text += fmt::format(
            "; power from column {}, {}", d_powers[0]->label(), to_words(d_units[0]));
    } else if (!d_powers.empty()) {
        text += fmt::format("; {} with {} from columns {}, {}",
                            counted(settings.search.receivers, "receiver"),
                            counted(settings.search.bands, "band"),
                            labels(d_powers),
                            to_words(d_units[0]));
    }
    text += owners.understood();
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
LogReader::State::read(const std::function<void(const Row&)>& take)
{
    Configuration configuration(notation.elements);
    GroupCount groups;
    PoolingCheck pooling(survey, d_suspects);
    std::vector<std::uint64_t> rows_of_part(parts.size() * owners.size());
    std::vector<double> powers(std::max<std::size_t>(d_powers.size(), 1));
    Gathering gathering(powers.size() * owners.size());
    std::uint64_t powerless = 0;
    std::uint64_t first_powerless = 0;
    for (survey.rewind(); survey.next();) {
        bool has_power = false;
        std::size_t part = 0;
        std::size_t owner = 0;
        try {
            if (!survey.ragged()) {
                part = parts.of_row(survey);
                owner = owners.of_row(survey);
                const std::uint64_t row = rows_of_part[part * owners.size() + owner]++;
                has_power = read_powers(powers);
                if (has_power) {
                    notation.read(survey.cells(), row, configuration);
                }
            } else if (lacks_last_power()) {
                notation.read(survey.cells(), 0, configuration);
            } else {
                refuse_width();
            }
        } catch (const std::invalid_argument& error) {
            refuse("{}: {}", survey.table().place(), error.what());
        }
        if (!has_power) {
            first_powerless = powerless++ == 0 ? survey.line() : first_powerless;
            continue;
        }
        groups.add(configuration);
        if (!std::isnan(powers[0])) {
            pooling.add(configuration, powers[0], part * owners.size() + owner);
        }
        if (owners.size() == 1) {
            take({ configuration,
                   powers[0],
                   part,
                   survey.line(),
                   powers,
                   d_time != nullptr ? to_number(survey.cell(*d_time)) : std::nullopt });
            continue;
        }
        for (std::size_t i = 0; i < powers.size(); ++i) {
            gathering.add(configuration,
                          part,
                          survey.line(),
                          owners.place(owner, i, powers.size()),
                          powers[i]);
        }
    }
    for (const Gathering::Gathered& row : gathering.observations()) {
        take({ *row.configuration, row.powers[0], row.part, row.line, row.powers });
    }

    std::vector<std::string> notes = survey.notes();
    notes.insert(notes.begin(), understood(groups.groups()));
    if (powerless > 0) {
        notes.push_back(fmt::format("{}: skipped {} with no power ({}on line {})",
                                    survey.name(),
                                    counted(powerless, "row"),
                                    powerless > 1 ? "the first " : "",
                                    first_powerless));
    }
    notes.insert(notes.end(), codebook_notes.begin(), codebook_notes.end());
    try {
        check_skipped(powerless);
        if (const std::string warning = pooling.finish(); !warning.empty()) {
            notes.push_back(fmt::format("warning: {}: {}", survey.name(), warning));
        }
    } catch (const std::invalid_argument& error) {
        refuse("{}: {}", survey.name(), error.what());
    }
    return notes;
}

LogReader::LogReader(const std::string& path,
                     const ReadOptions& options,
                     Content content,
                     const std::vector<std::string>& each)
{
    check_options(options);
    d_state = std::make_unique<State>(path, options, content, each);
}

LogReader::~LogReader() = default;

const LogSettings& LogReader::settings() const { return d_state->settings; }
bool LogReader::own() const { return d_state->own; }
std::uint64_t LogReader::rows() const { return d_state->rows(); }
const Parts& LogReader::parts() const { return d_state->parts; }
double LogReader::continuous_turn() const { return d_state->notation.coding.turn; }
bool LogReader::last_line_cut() const { return d_state->survey.last_line_cut(); }

const std::vector<double>& LogReader::state_values() const
{
    return d_state->notation.coding.values;
}

std::vector<std::string>
LogReader::read(const std::function<void(const Configuration&, double)>& take)
{
    return d_state->read([&](const Row& row) {
        if (!std::isnan(row.power)) {
            take(row.configuration, row.power);
        }
    });
}

std::vector<std::string> LogReader::read_rows(const std::function<void(const Row&)>& take)
{
    return d_state->read(take);
}

Log LogReader::read_all()
{
    Log log = { {}, {}, settings().search.levels, settings().search.states };
    log.receivers = settings().search.receivers;
    log.bands = settings().search.bands;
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

Log read_codebook(const std::string& path, const ReadOptions& options)
{
    LogReader reader(path, options, LogReader::Content::codebook);
    Log codebook = reader.read_all();
    codebook.powers = {};
    // It is to be probed, which only the surface's states can be.
    if (reader.continuous_turn() != 0 && options.levels != 0) {
        for (Configuration& configuration : codebook.configurations) {
            for (std::uint8_t& state : configuration) {
                state = std::lround(1.0 * state * options.levels / continuous_levels) %
                        options.levels;
            }
        }
        codebook.levels = options.levels;
        codebook.notes.push_back(
            fmt::format("{}: the phases are rounded to {} evenly spaced states",
                        display_name(path),
                        options.levels));
    }
    return codebook;
}

} // namespace gr::irs
