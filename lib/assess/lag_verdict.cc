// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/lag_verdict.h"

#include "assess/statistics.h"
#include "assess/thresholds.h"
#include "base/units.h"
#include "model/instrument.h"
#include "model/lag.h"

#include <array>

namespace gr::irs {
namespace {

constexpr std::size_t most_powers = 3;

//! Of the first powers that count, with their markers as gaps.
struct Unmarked {
    Unmarked(const model::Observations& log, const Objective& objective)
    {
        powers.reserve(most_powers);
        for (std::size_t i = 0; i < log.powers() && views.size() < most_powers; ++i) {
            LogView view = log.with_gaps(i, std::min(log.size(), most_lag_rows));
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

//! Whether the power jumped far at `reading`, and then stayed. A filter would go
//! on by its share of the jump.
bool settles_at_once(const double* reading)
{
    const double jump_db = std::abs(to_db(reading[0] / reading[-1]));
    return jump_db > thresholds.clear_jump_db &&
           std::abs(to_db(reading[1] / reading[0])) < thresholds.lag_error * jump_db;
}

//! Whether a probe's readings differ at least a third as much as those of different
//! probes.
bool is_noisy(const LogView& rows, std::size_t first)
{
    std::array<Series, 2> steps_db = { Series{ 0.0 }, Series{ 0.0 } };
    for (std::size_t t = first; t < rows.size; ++t) {
        if (const double step_db = std::abs(to_db(rows.powers[t] / rows.powers[t - 1]));
            std::isfinite(step_db)) {
            steps_db[rows.same_probe(t - 1, t) ? 1 : 0].push_back(step_db);
        }
    }
    const auto rms = [](const Series& steps) {
        return std::sqrt(model::dot(steps, steps) / steps.size());
    };
    // Rounded readings that hardly move may yet be those of a slow filter.
    return 3 * rms(steps_db[1]) >= rms(steps_db[0]) &&
           (rms(steps_db[1]) > 1.5 || !model::are_whole_db(rows));
}

bool is_sure_lag(const model::LagEstimate& found)
{
    return found.log_odds > std::log(thresholds.lag_odds);
}

//! An error of the delay leaks only into a probe's first reading.
bool is_precise(const model::LagEstimate& found, const LogView& rows)
{
    return found.weight_error < thresholds.lag_error &&
           found.delay_error < thresholds.lag_error *
                                   model::best_hold(found.lag, model::are_whole_db(rows));
}

std::vector<Lag> open_lags(const model::LagEstimate& found)
{
    std::vector<Lag> open = found.rivals;
    open.insert(open.begin(), found.lag);
    if (!is_sure_lag(found)) {
        // The model cannot tell a slight lag from none, and would choose between them by
        // luck.
        const auto slight = [](const Lag& lag) {
            return lag.delay + 1 - lag.weight < 3 * thresholds.lag_error;
        };
        open.erase(std::remove_if(open.begin(), open.end(), slight), open.end());
        open.insert(open.begin(), Lag());
    }
    return open;
}

} // namespace

LagVerdict assess_lag(const model::Observations& log,
                      const Objective& objective,
                      const HeldProbes& held)
{
    Unmarked readings(log, objective);
    const LogView& rows = readings.views[0];
    const int renewal = model::renewal_of(rows);
    // If steered probes found a beam they grew stronger, which would pass for a slow
    // filter.
    for (Series& powers : readings.powers) {
        std::fill(powers.begin() + held.first / 2, powers.begin() + held.first - 1, NAN);
    }
    if (held.blocks > 0 && held.effect &&
        settles_at_once(rows.powers + held.last_block)) {
        return { { Lag() } };
    }

    const model::LagEstimate found = held.blocks > 0
                                         ? model::estimate_lag(readings.views, renewal)
                                         : model::LagEstimate{ { 0, 1, true, renewal } };
    LagVerdict verdict = { {}, found.lag, found.log_odds > 0 };
    const bool hidden = found.log_odds < 0 &&
                        held.blocks >= thresholds.least_blocks_in_noise &&
                        is_noisy(rows, held.first);
    if (found.log_odds < -std::log(thresholds.prompt_odds)) {
        verdict.open = { Lag() };
    } else if (held.ends || hidden || (is_sure_lag(found) && is_precise(found, rows))) {
        verdict.open = open_lags(found);
    }
    return verdict;
}

Lag lag_in(const model::Observations& log, const Objective& objective)
{
    const Unmarked readings(log, objective);
    const LogView& rows = readings.views[0];
    std::size_t held = 0;
    for (std::size_t t = 1; t < rows.size; ++t) {
        held += rows.same_probe(t - 1, t) ? 1 : 0;
    }
    // Without probes that were held on purpose, a drift would pass for a slow filter.
    const int renewal = model::renewal_of(rows);
    if (2 * held < rows.size && renewal == 1) {
        return {};
    }
    const model::LagEstimate found = model::estimate_lag(readings.views, renewal);
    return is_sure_lag(found) ? found.lag : Lag();
}

std::optional<Lag> lag_by_model(const std::vector<Lag>& open,
                                const std::function<Result(const Lag&)>& result_under)
{
    std::optional<Lag> chosen;
    double to_beat = thresholds.least_explained_if_alike;
    for (const Lag& lag : open) {
        const Result result = result_under(lag);
        if (const double explained = result.effect ? result.explained.value_or(0) : 0;
            explained > to_beat) {
            chosen = lag;
            // The repeats favoured this one, so a later one must leave clearly less.
            to_beat = explained + (1 - explained) / (lag.prompt() ? 2 : 4);
        }
    }
    return chosen;
}

} // namespace gr::irs
