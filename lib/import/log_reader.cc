// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/log_reader.h"

#include "base/checks.h"
#include "import/gathering.h"
#include "import/group_count.h"
#include "import/log_state.h"
#include "import/pooling.h"

namespace gr::irs {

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
