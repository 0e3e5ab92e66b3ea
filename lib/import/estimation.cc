// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/estimation.h"

#include "base/checks.h"
#include "base/units.h"
#include "files/description.h"
#include "import/rounding.h"
#include "search/method.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! The description, unless it takes its size from the log.
std::optional<Description> sized_description(const EstimateOptions& options)
{
    const ReadOptions& reading = options.reading;
    try {
        if (!options.surface.empty()) {
            return read_description(options.surface,
                                    { reading.elements, reading.levels, options.group });
        }
    } catch (const std::invalid_argument&) {
        // Any other fault shows again once the log has given a size.
    }
    return std::nullopt;
}

//! Hex cannot be read without the levels, so a description that has them comes first.
ReadOptions reading_for(const EstimateOptions& options)
{
    ReadOptions reading = options.reading;
    if (const auto surface = sized_description(options)) {
        reading.levels = surface->levels;
    }
    return reading;
}

//! Finds the line of a row. It grows only where lines were skipped.
class Lines
{
public:
    void add(std::uint64_t line)
    {
        if (d_offsets.empty() || d_offsets.back().second != line - d_rows) {
            d_offsets.emplace_back(d_rows, line - d_rows);
        }
        ++d_rows;
    }
    std::uint64_t of(std::uint64_t row) const
    {
        const auto starts_by = [&](const auto& run) { return run.first <= row; };
        return row +
               std::find_if(d_offsets.rbegin(), d_offsets.rend(), starts_by)->second;
    }

private:
    std::vector<std::pair<std::uint64_t, std::uint64_t>> d_offsets; //!< from a row on
    std::uint64_t d_rows = 0;
};

} // namespace

Estimation::Estimation(const std::string& path, const EstimateOptions& options)
    : d_reading(reading_for(options)),
      d_log(path, d_reading, LogReader::Content::log, options.each),
      d_settings(d_log.settings())
{
    choose_method(options);
    if (d_log.layout().notation.stored) {
        choose_patterns(options);
    } else {
        choose_surface(options);
    }
    if (options.learn_states) {
        if (d_log.continuous_turn() != 0) {
            refuse("the log's phases are continuous, so there are no states to learn");
        }
        d_settings.search.learn_states = true;
        d_settings.search.states = {};
    }
    note_unused(options);
}

void Estimation::choose_method(const EstimateOptions& options)
{
    SearchSettings& search = d_settings.search;
    const std::string& method = options.method;
    if (method == "adaptive" && !(d_log.own() && search.method == "adaptive")) {
        refuse("adaptive chooses its own probes; for a log, use --method fit");
    }
    const bool as_run =
        d_log.own() && is_built_in(search.method) &&
        (method.empty() || (method == "fit" && search.method == "adaptive"));
    if (!as_run) {
        search.method = method.empty() ? "fit" : method;
        search.learn_states = search.learn_states &&
                              (search.method == "fit" || search.method == "adaptive");
    }
    // Another method than the run's takes the rows as those of a channel that stood
    // still.
    search.track = search.track && as_run;
    search.probes = d_log.rows();
    search.lag = options.lag;
    search.objective = options.objective.empty() ? search.objective : options.objective;
    search.nulls = options.nulls.empty() ? search.nulls : options.nulls;
    search.offsets_db =
        options.offsets_db.empty() ? search.offsets_db : options.offsets_db;
    search.weights = options.weights.empty() ? search.weights : options.weights;
}

void Estimation::choose_surface(const EstimateOptions& options)
{
    auto& [search, setup] = d_settings;
    const bool continuous = d_log.continuous_turn() != 0;
    const int levels =
        continuous && d_reading.levels != 0 ? d_reading.levels : search.levels;
    std::vector<Complex> states = search.states;
    bool placed = true;
    if (!options.surface.empty()) {
        setup.group = options.group.empty() ? setup.group : options.group;
        // The two bytes that number a stored pattern are no size to ask a board for.
        d_description = sized_description(options);
        if (!d_description || d_description->patterns.count == 0 ||
            d_description->elements() != search.elements) {
            d_description = read_description(options.surface,
                                             { search.elements, levels, setup.group });
        }
        const Description& surface = *d_description;
        if (!surface.states.empty()) {
            states = surface.states;
            search.learn_states = false;
        }
        search.learn_states |= surface.states_unknown && states.empty() && !continuous &&
                               (search.method == "fit" || search.method == "adaptive");
        placed = surface.groups.placed || search.elements == surface.elements();
        const bool grouped = search.elements != surface.elements();
        setup.surface = surface.name;
        setup.pitch_m = grouped ? surface.group_pitch_m() : surface.pitch_m;
        setup.rows = grouped ? surface.groups.rows : surface.rows;
        setup.columns = grouped ? surface.groups.columns : surface.columns;
    } else if (!options.group.empty()) {
        refuse("--group needs --surface NAME");
    }
    if (continuous) {
        d_answered_in.emplace(search.elements, levels, states);
    } else {
        search.states = states;
    }
    if (options.columns != 0) {
        setup.columns = in_range("--columns", options.columns, 1, search.elements);
        setup.rows = search.elements / options.columns;
        search.panel_columns = {};
    }
    if (options.columns != 0 ||
        (placed && std::int64_t(setup.rows) * setup.columns == search.elements)) {
        search.columns = setup.columns;
    }
    search.waves = options.waves;
    setup.panel_columns = search.panel_columns;
}

void Estimation::choose_patterns(const EstimateOptions& options)
{
    SearchSettings& search = d_settings.search;
    // For the states of one element, csm compares their means and assumes no more.
    search.method = search.elements == 1 ? "csm" : "race";
    if (options.method == "race") {
        search.method = options.method;
    } else if ((!options.method.empty() && options.method != search.method) ||
               options.learn_states || options.columns != 0 || !options.group.empty()) {
        refuse("the log numbers stored patterns, so it has no elements for --method, "
               "--learn-states, --columns or --group; give the patterns' --codebook");
    }
    const Column& column = *d_log.layout().notation.columns[0];
    d_patterns.count = std::clamp<double>(column.highest() + 1, 2, max_patterns);
    if (!options.surface.empty()) {
        const Description& board = d_description.emplace(
            read_description(options.surface, { 0, options.reading.levels, "" }));
        d_patterns = board.patterns;
        d_settings.setup.surface = board.name;
        if (column.lowest() < d_patterns.first || column.highest() > d_patterns.last()) {
            refuse("the log numbers patterns from {} to {}, which {} does not store; "
                   "give their --codebook",
                   column.lowest(),
                   column.highest(),
                   board.name);
        }
    }
}

//! As a board takes it: the number itself is the configuration.
void Estimation::answer_by_number(Estimate& estimate) const
{
    Result& result = estimate.result;
    for (Configuration* states :
         { &result.configuration, &result.best_row.configuration }) {
        *states = d_patterns.configuration(d_log.layout().notation.numbers(*states)[0]);
    }
    estimate.levels = std::min(d_patterns.last() + 1, max_levels);
    estimate.as_written = {};
    if (result.verdict == Verdict::undecided && result.next_probes > 0) {
        result.reason = "only more repeats can tell a strong pattern from noise";
    }
}

void Estimation::note_unused(const EstimateOptions& options)
{
    const SearchSettings& search = d_settings.search;
    const bool one_power = search.receivers * search.bands == 1;
    const std::pair<bool, const char*> cases[] = {
        { options.learn_states && search.levels == 2,
          "--learn-states is not used, since a fit covers any two states" },
        { one_power && !options.objective.empty(),
          "--objective is not used, since the log has one power" },
        { one_power && (!options.weights.empty() || !options.offsets_db.empty()),
          "--weights and --offsets-db are not used, since the log has one power" },
        { d_log.layout().notation.coding.learned && search.method == "pe" &&
              search.levels > 2 && search.states.empty(),
          "pe takes the voltages for evenly spaced phases; --method fit learns them" },
    };
    for (const auto& [applies, text] : cases) {
        if (applies) {
            d_warnings.push_back(std::string("warning: ") + text);
        }
    }
}

Estimates Estimation::run()
{
    // The parts take turns, so that only one model's tables exist at a time.
    struct Rows {
        std::vector<Configuration> probes;
        std::vector<std::vector<double>> powers;
    };
    const Parts& parts = d_log.parts();
    const bool whole = parts.size() == 1;
    std::vector<Rows> rows(parts.size());
    std::vector<Lines> lines(parts.size());
    std::optional<Search> search(std::in_place, d_settings.search);
    Estimates estimates;
    estimates.notes = d_log.read_rows([&](const LogReader::Row& row) {
        lines[row.part].add(row.line);
        if (whole) {
            search->tell(row.configuration, row.powers);
        } else {
            rows[row.part].probes.push_back(row.configuration);
            rows[row.part].powers.push_back(row.powers);
        }
    });
    for (std::size_t part = 0; part < parts.size(); ++part) {
        if (!whole) {
            const auto [probes, powers] = std::move(rows[part]);
            if (probes.empty()) {
                continue;
            }
            d_settings.search.probes = probes.size();
            search.emplace(d_settings.search);
            for (std::size_t t = 0; t < probes.size(); ++t) {
                search->tell(probes[t], powers[t]);
            }
        }
        // A guess may serve a run, which goes on to measure it.
        if (!d_log.own()) {
            SearchInternals::forbid_guesses(*search);
        }
        Estimate& estimate = estimates.parts.emplace_back(conclude(search->best()));
        if (const std::optional<Track>& track = estimate.result.track;
            track && track->began > 0) {
            estimates.notes.emplace_back(
                "the run tracked, so this is the beam at the log's end: it rests on the "
                "recent past, and older rows count only as far as the channel stood "
                "still");
        }
        estimate.where = parts.where(part);
        estimate.best_line = lines[part].of(estimate.result.best_row.index);
        estimate.best_place = d_log.scan().table().locate(estimate.best_line);
        if (const auto& numbers = d_log.layout().notation.numbers;
            numbers && !d_answered_in) {
            estimate.pattern_numbers = numbers(estimate.result.configuration);
        }
        if (d_log.layout().notation.stored) {
            answer_by_number(estimate);
        }
    }
    // Levelled readings say nothing of the surface, not even that it has no effect.
    const auto has_beam = [](const Estimate& part) { return part.result.effect; };
    if (const std::string& gain = d_log.layout().automatic_gain;
        !gain.empty() &&
        std::none_of(estimates.parts.begin(), estimates.parts.end(), has_beam)) {
        refuse("{}: {}", d_log.scan().name(), gain);
    }
    estimates.notes.insert(estimates.notes.end(), d_warnings.begin(), d_warnings.end());
    return estimates;
}

Estimate Estimation::conclude(Result result) const
{
    // On a log the two are one, but adaptive states its gain over the unsteered probes.
    if (result.method == "adaptive") {
        result.method = "fit";
    }
    Estimate estimate = { std::move(result), d_settings.search.levels, d_settings.setup };
    std::vector<double> values = d_log.state_values();
    if (d_answered_in) {
        answer_in(*d_answered_in, d_settings.search, estimate.result);
        estimate.levels = d_answered_in->levels();
        for (const Complex state : d_answered_in->states()) {
            const double turns = std::arg(state) / (2 * pi);
            const double phase =
                (turns < -1e-9 ? turns + 1 : turns) * d_log.continuous_turn();
            values.push_back(std::round(phase * 1e4) / 1e4);
        }
    }
    if (!values.empty()) {
        for (const std::uint8_t state : estimate.result.configuration) {
            estimate.as_written.push_back(values.at(state));
        }
    }
    return estimate;
}

Estimates estimate_log(const std::string& path, const EstimateOptions& options)
{
    return Estimation(path, options).run();
}

} // namespace gr::irs
