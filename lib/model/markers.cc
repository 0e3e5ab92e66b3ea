// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/instrument.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace gr::irs::model {
namespace {

//! No instrument rounds to steps of 6 dB, so equal values with such a gap beside them
//! are not the end of the readings' range.
constexpr double least_gap = 4.0;
//! Two patterns give the same power if they are opposites and there is no direct path.
constexpr std::size_t least_patterns = 3;

//! How many patterns gave the readings of `rows`; 0 if those are no accidents, since most
//! came again whenever their pattern did, or followed one another.
std::size_t patterns_struck(const LogView& log, const std::vector<std::size_t>& rows)
{
    const Patterns patterns(log);
    std::vector<int> all(patterns.size());
    std::vector<int> struck(patterns.size());
    for (const std::size_t pattern : patterns.of_row) {
        ++all[pattern];
    }
    for (const std::size_t t : rows) {
        ++struck[patterns.of_row[t]];
    }
    const std::set<std::size_t> sorted(rows.begin(), rows.end());
    const std::size_t regular =
        std::count_if(rows.begin(), rows.end(), [&](std::size_t t) {
            const std::size_t pattern = patterns.of_row[t];
            return (all[pattern] > 1 && struck[pattern] == all[pattern]) ||
                   (sorted.count(t - 1) > 0 && sorted.count(t + 1) > 0);
        });
    return 2 * regular > rows.size()
               ? 0
               : patterns.size() - std::count(struck.begin(), struck.end(), 0);
}

} // namespace

void Instrument::find_markers(const LogView& readings)
{
    const LogView log =
        without_gaps(readings, { readings.powers, readings.powers + readings.size });
    std::vector<std::size_t> order(log.size);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return log.powers[a] < log.powers[b];
    });
    const auto lowest = [&](std::size_t i) { return log.powers[order[i]]; };
    const auto highest = [&](std::size_t i) {
        return log.powers[order[log.size - 1 - i]];
    };

    d_low = -1.0;
    d_high = INFINITY;
    for (std::size_t count = 1; count <= most_markers * log.size; ++count) {
        const double gap = highest(count) > 0 ? highest(count - 1) / highest(count) : 0.0;
        const bool impossible = gap > impossible_ratio(log.surface);
        if ((impossible || (gap > least_gap && highest(count - 1) == highest(0))) &&
            patterns_struck(log, { order.end() - count, order.end() }) >=
                (impossible ? 1 : least_patterns)) {
            d_high = highest(count - 1);
        }
        if (lowest(count - 1) == lowest(0) && lowest(count) > least_gap * lowest(0) &&
            patterns_struck(log, { order.begin(), order.begin() + count }) >=
                least_patterns) {
            d_low = lowest(0);
        }
    }
}

std::vector<double> Instrument::powers(const LogView& readings) const
{
    std::vector<double> powers(readings.powers, readings.powers + readings.size);
    for (std::size_t t = 0; t < powers.size(); ++t) {
        const double level = t < d_log_levels.size() ? std::exp(d_log_levels[t]) : 1.0;
        powers[t] = is_marker(powers[t]) ? NAN : powers[t] / level;
    }
    return powers;
}

} // namespace gr::irs::model
