// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/lag_test.h"

#include "assess/thresholds.h"
#include "base/units.h"
#include "model/lag.h"

#include <array>

namespace gr::irs {
namespace {

//! Unequal lengths tell each delay from every other.
constexpr std::array<std::uint64_t, 8> block_lengths = { 2, 3, 2, 4, 3, 5, 2, 4 };
//! By then the repeats of the first blocks have shown at any delay, unless noise hides
//! them.
constexpr std::uint64_t least_blocks_in_noise = 5;
constexpr std::size_t most_powers = 3;
constexpr std::size_t most_rows = 512;

//! Of the first powers that count, with their markers as gaps.
struct Unmarked {
    Unmarked(const model::Observations& log, const Objective& objective)
    {
        powers.reserve(most_powers);
        for (std::size_t i = 0; i < log.powers() && views.size() < most_powers; ++i) {
            LogView view = log.with_gaps(i, std::min(log.size(), most_rows));
            if (objective.counts(i)) {
                model::Instrument instrument;
                instrument.find_markers(view);
                view.powers = powers.emplace_back(instrument.powers(view)).data();
                views.push_back(view);
            }
        }
    }

    std::vector<Series> powers;
    std::vector<LogView> views;
};

//! Whether the power jumped by over 6 dB at `reading`, and then stayed. A filter would go
//! on by its share of the jump.
bool settles_at_once(const double* reading)
{
    const double jump_db = std::abs(to_db(reading[0] / reading[-1]));
    return jump_db > 6 &&
           std::abs(to_db(reading[1] / reading[0])) < thresholds.lag_error * jump_db;
}

//! Whether a probe's readings differ at least a third as much as those of different
//! probes.
bool is_noisy(const LogView& rows)
{
    std::array<Series, 2> steps_db = { Series{ 0.0 }, Series{ 0.0 } };
    for (std::size_t t = LagTest::first; t < rows.size; ++t) {
        if (const double step_db = std::abs(to_db(rows.powers[t] / rows.powers[t - 1]));
            std::isfinite(step_db)) {
            steps_db[std::equal(rows.probe(t - 1), rows.probe(t), rows.probe(t)) ? 1 : 0]
                .push_back(step_db);
        }
    }
    const auto rms = [](const Series& steps) {
        return std::sqrt(model::dot(steps, steps) / steps.size());
    };
    // Rounded readings that hardly move may yet be those of a slow filter.
    return 3 * rms(steps_db[1]) >= rms(steps_db[0]) &&
           (rms(steps_db[1]) > 1.5 || !model::are_whole_db(rows));
}

} // namespace

// A caller that plans ahead has paired probes and readings by its own clock.
LagTest::LagTest(const Task& task)
    : d_task(task),
      d_off(task.settings.lag || task.settings.method != "adaptive" ||
            task.settings.lookahead > 0 || task.settings.probes < 2 * first)
{
}

Configuration LagTest::held() const
{
    return random_configuration(d_task.surface,
                                Random(d_task.settings.seed, Purpose::trial, d_block));
}

std::optional<Configuration> LagTest::probe(std::uint64_t index, std::uint64_t told)
{
    d_off = d_off || (index >= first && index > told);
    return d_off || index < first ? std::nullopt : std::optional(held());
}

std::vector<Lag> LagTest::take(const model::Observations& log, Method& prompt)
{
    const std::uint64_t size = log.size();
    if (!d_off && size > first) {
        const Configuration probe = held();
        d_off = !std::equal(
            probe.begin(), probe.end(), log.with_gaps(0, size).probe(size - 1));
    }
    if (d_off || size < d_block_end) {
        return {};
    }
    if (size == first) {
        d_effect = prompt.best().effect;
    }
    Unmarked readings(log, *d_task.objective);
    const LogView& rows = readings.views[0];
    const int renewal = model::renewal_of(rows);
    // The second half of the first probes were steered. If they found a beam they grew
    // stronger, which would pass for a slow filter.
    for (Series& powers : readings.powers) {
        std::fill(powers.begin() + first / 2, powers.begin() + first - 1, NAN);
    }
    const std::size_t start = std::exchange(d_block_start, size);
    if (size > first && d_effect && settles_at_once(rows.powers + start)) {
        d_off = true;
        return { Lag() };
    }
    const model::LagEstimate found = size > first
                                         ? model::estimate_lag(readings.views, renewal)
                                         : model::LagEstimate{ { 0, 1, true, renewal } };
    const bool lags = found.log_odds > std::log(thresholds.lag_odds);
    // A slow filter shows its weight only once it has had time to settle. Seldom renewals
    // show the delay only if they fall at different places in a block.
    const double stretch =
        found.log_odds > 0 ? std::max(0.55 / found.lag.weight, 1.0) : 1.0;
    d_block_end +=
        std::lround(block_lengths[d_block++ % block_lengths.size()] * stretch) *
            found.lag.renewal +
        (found.lag.renewal > 1 ? 1 : 0);
    // An error of the delay leaks only into a probe's first reading.
    const bool known =
        found.weight_error < thresholds.lag_error &&
        found.delay_error <
            thresholds.lag_error * model::best_hold(found.lag, model::are_whole_db(rows));
    d_off = (lags && known) ||
            found.log_odds < (d_block > least_blocks_in_noise && is_noisy(rows)
                                  ? 0
                                  : -std::log(thresholds.prompt_odds)) ||
            size - first >=
                std::min<std::uint64_t>(d_task.settings.probes / 4, most_rows / 4);
    if (!d_off || found.log_odds < -std::log(thresholds.prompt_odds)) {
        return std::vector<Lag>(d_off ? 1 : 0);
    }
    std::vector<Lag> possible = found.rivals;
    possible.insert(possible.begin(), found.lag);
    if (!lags) {
        // The model cannot tell a slight lag from none, and would choose between them by
        // luck.
        const auto slight = [](const Lag& lag) {
            return lag.delay + 1 - lag.weight < 3 * thresholds.lag_error;
        };
        possible.erase(std::remove_if(possible.begin(), possible.end(), slight),
                       possible.end());
        possible.insert(possible.begin(), Lag());
    }
    return possible;
}

Lag lag_in(const model::Observations& log, const Objective& objective)
{
    const Unmarked readings(log, objective);
    const LogView& rows = readings.views[0];
    std::size_t held = 0;
    for (std::size_t t = 1; t < rows.size; ++t) {
        held += std::equal(rows.probe(t - 1), rows.probe(t), rows.probe(t)) ? 1 : 0;
    }
    // Without probes that were held on purpose, a drift would pass for a slow filter.
    const int renewal = model::renewal_of(rows);
    if (2 * held < rows.size && renewal == 1) {
        return {};
    }
    const model::LagEstimate found = model::estimate_lag(readings.views, renewal);
    return found.log_odds > std::log(thresholds.lag_odds) ? found.lag : Lag();
}

} // namespace gr::irs
