// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "model/lag.h"

namespace gr::irs::model {
namespace {

//! The first reading of a probe is of the last one too, if the delay has a fraction.
int blended(const Lag& lag) { return lag.delay > std::floor(lag.delay) ? 1 : 0; }

} // namespace

// After n renewals a share a = (1 − w)ⁿ of the start is left, and undoing that multiplies
// the rounding's variance by (1 + a²)/(1 − a)². A probe's other errors are about 1 dB.
int best_hold(const Lag& lag, bool whole_db)
{
    const double rounding = whole_db ? 1.0 / 12 : 0.0;
    std::pair<double, int> best = { INFINITY, 1 };
    for (int renewals = 1; renewals <= 64; ++renewals) {
        const double left = std::pow(1 - lag.weight, renewals);
        const int hold = renewals * lag.renewal + blended(lag);
        best = std::min(
            best,
            { hold * (1 + rounding * (1 + left * left) / std::pow(1 - left, 2)), hold });
    }
    return best.second;
}

int settling_of(const Lag& lag)
{
    const double renewals =
        lag.weight < 1 ? std::log(0.02) / std::log(1 - lag.weight) : 1;
    return std::ceil(lag.delay) + lag.renewal * std::ceil(renewals) - 1;
}

std::optional<Aligner::Aligned> Aligner::add(const Configuration& probe,
                                             const std::vector<double>& readings)
{
    const auto delay = static_cast<std::size_t>(d_lag.delay);
    d_probes.push_back(probe);
    ++d_added;
    if (d_probes.size() > delay + 1) {
        d_probes.pop_front();
    }
    if (d_ticks == d_hold || d_probes.size() <= delay || d_probes.front() != d_held) {
        d_held = d_probes.front();
        d_ticks = 0;
        d_levels = { d_levels.empty() ? std::vector<double>(readings.size(), NAN)
                                      : d_levels.back() };
    }
    std::vector<double>& levels = d_levels.emplace_back(readings);
    for (double& level : levels) {
        level = d_lag.in_db ? to_db(std::max(level, 1e-300)) : level;
    }
    if (d_probes.size() <= delay || ++d_ticks < d_hold) {
        return std::nullopt;
    }

    Aligned aligned = { d_held, {}, d_added - delay - d_hold };
    for (std::size_t i = 0; i < readings.size(); ++i) {
        // A gap at either end shortens the stretch.
        int first = blended(d_lag);
        int last = d_hold;
        while (last > first && std::isnan(d_levels[last][i])) {
            --last;
        }
        while (d_lag.weight < 1 && first < last && std::isnan(d_levels[first][i])) {
            ++first;
        }
        const int renewals = (last - first) / d_lag.renewal;
        const double left = std::pow(1 - d_lag.weight, renewals);
        const double level =
            (d_levels[last][i] - (left > 0 ? left * d_levels[first][i] : 0.0)) /
            (1 - left);
        // Noise may take a power below 0, which says only that it is far below the
        // reading.
        const double power =
            d_lag.in_db ? from_db(level)
                        : std::max(level, 0.01 * d_lag.weight * d_levels[last][i]);
        aligned.powers.push_back(renewals == 0 ? NAN : std::min(power, max_power));
    }
    return aligned;
}

} // namespace gr::irs::model
