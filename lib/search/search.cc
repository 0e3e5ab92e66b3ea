// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "search/method.h"

#include <algorithm>
#include <utility>

namespace gr::irs {

struct Search::State {
    State(Task given, FixedProbes probes)
        : task(std::move(given)), fixed(std::move(probes))
    {
    }

    Task task;
    FixedProbes fixed;
    std::unique_ptr<Method> method = {};
    bool may_lag = false;
    std::uint64_t most_probes = 0;
    std::uint64_t asked = 0;
    std::uint64_t told = 0;

    std::vector<double> one_power = { 0.0 }; //!< saves an allocation for each probe

    std::optional<Configuration> ask(decltype(&Method::ask) how)
    {
        if (asked >= most_probes || done()) {
            return std::nullopt;
        }
        auto probe = (*method.*how)(asked, fixed);
        asked += probe ? 1 : 0;
        return probe;
    }

    bool done() const { return told >= most_probes || method->satisfied(); }
};

Search::Search(SearchSettings settings)
{
    const Surface surface(settings.elements, settings.levels, settings.states);
    std::optional<Grid> grid;
    if (settings.columns != 0 || !settings.panel_columns.empty()) {
        grid.emplace(settings.elements, settings.columns, settings.panel_columns);
    }
    in_range("the number of probes", settings.probes, 1, max_probes);
    in_range("the target loss in dB", settings.target_loss_db, 0, 100);
    in_range("the lookahead", settings.lookahead, 0, max_probes);
    if (settings.lag) {
        in_range("the reports' delay", settings.lag->delay, 0, 64);
        in_range("the reports' weight", settings.lag->weight, 0.01, 1);
        in_range("the reports' renewal", settings.lag->renewal, 1, 64);
    }
    const MethodEntry& entry = method_of(settings);
    if (!entry.fits && (settings.target_loss_db > 0 || settings.learn_states)) {
        refuse("{} fits no model, so it can neither stop at a target loss nor learn the "
               "states; use fit or adaptive",
               entry.name);
    }
    if (entry.steers && !settings.codebook.empty()) {
        refuse("{} chooses its own probes and takes no codebook; use fit", entry.name);
    }
    if (settings.track && !settings.codebook.empty()) {
        refuse("tracking chooses its own probes and takes no codebook");
    }
    if (in_range("the duration in s", settings.duration_s, 0, 1e9) > 0 &&
        !settings.track) {
        refuse("a duration is only for tracking; give --track as well");
    }
    FixedProbes fixed(surface, settings.seed, std::exchange(settings.codebook, {}));
    auto objective = std::make_unique<Objective>(settings);
    if (!entry.takes(*objective)) {
        refuse("{} cannot {}; use fit or adaptive",
               entry.name,
               objective->nulls_any() ? "make a null" : "serve several powers");
    }
    d_state = std::make_unique<State>(
        Task{ std::move(settings), surface, std::move(grid), std::move(objective) },
        std::move(fixed));
    const std::optional<Lag>& lag = d_state->task.settings.lag;
    d_state->may_lag = lag ? !lag->prompt() : entry.fits;
    d_state->method =
        (d_state->may_lag ? make_lagged : make_method)(entry, d_state->task);
    d_state->most_probes =
        d_state->task.settings.probes + d_state->method->extra_probes();
}

Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

std::optional<Configuration> Search::ask() { return d_state->ask(&Method::ask); }

std::optional<Configuration> Search::ask_now() { return d_state->ask(&Method::ask_now); }

void Search::tell(const Configuration& configuration, double power)
{
    d_state->one_power[0] = power;
    tell(configuration, d_state->one_power);
}

void Search::tell(const Configuration& configuration, const std::vector<double>& powers)
{
    SearchInternals::tell(*this, configuration, powers, NAN);
}

void SearchInternals::tell(Search& search,
                           const Configuration& configuration,
                           const std::vector<double>& powers,
                           double time_s,
                           Origin origin)
{
    Search::State& state = *search.d_state;
    state.task.surface.check(configuration);
    check_powers(powers, state.task.settings.receivers, state.task.settings.bands);
    const bool asked = state.told < state.asked;
    const Origin planned = asked ? state.fixed.origin() : state.fixed.skip(configuration);
    state.method->tell(
        { configuration, powers, time_s, origin == Origin::unknown ? planned : origin });
    state.asked = std::max(state.asked, ++state.told);
}

void SearchInternals::give_up_probe(Search& search)
{
    Search::State& state = *search.d_state;
    state.asked -= state.asked > state.told ? 1 : 0;
}

Lag SearchInternals::lag(const Search& search) { return search.d_state->method->lag(); }

void SearchInternals::forbid_guesses(Search& search)
{
    search.d_state->task.guesses = false;
}

void SearchInternals::note_whole_db(Search& search)
{
    search.d_state->task.was_whole_db = true;
}

bool Search::done() const { return d_state->done(); }

Result Search::best() const
{
    Result result = SearchInternals::best_with_shift(*this);
    result.lag = d_state->may_lag ? result.lag : Lag();
    return result;
}

Result SearchInternals::best_with_shift(const Search& search)
{
    if (search.d_state->told == 0) {
        refuse("there is no measurement yet to find a configuration from");
    }
    Result result = search.d_state->method->best();
    result.method = search.d_state->task.settings.method;
    result.probes = search.d_state->told;
    std::vector<double>& amplitudes = result.amplitudes;
    if (!amplitudes.empty()) {
        const double strongest = *std::max_element(amplitudes.begin(), amplitudes.end());
        for (double& amplitude : amplitudes) {
            amplitude = strongest > 0 ? amplitude / strongest : 0.0;
        }
    }
    return result;
}

const Track* Search::track() const { return d_state->method->track(); }

Result SearchInternals::best_by(const Search& search, const std::string& method)
{
    return search.d_state->method->best_by(find_method(method));
}

} // namespace gr::irs
