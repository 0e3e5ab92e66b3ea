// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/level_trace.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::irs {
namespace {

//! A change is looked for among so many of the newest readings.
constexpr std::uint64_t look_back = 64;
constexpr std::uint64_t few_readings = 8;
//! A reading is trusted to 1/√50, or 14 %, at best. Real signals vary by that much.
constexpr double greatest_shape = 50;
//! In pairs of readings. Once so many are known, one pair in a few is taken.
constexpr double shape_memory = 512;

} // namespace

LevelTrace::LevelTrace(int length, std::size_t capacity)
    : d_max_shape(std::min<double>(length, greatest_shape)),
      d_capacity(capacity),
      d_shape(d_max_shape)
{
}

void LevelTrace::add(const float* readings, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        // A window that holds a bad reading is void anyway.
        const double reading = std::isfinite(readings[i]) && readings[i] >= 0
                                   ? readings[i] + least_reading
                                   : std::max(d_previous, least_reading);
        const double previous = std::exchange(d_previous, reading);
        if (d_pairs < shape_memory || d_levels.back().end % few_readings == 0) {
            learn_shape(previous, reading);
        }
        d_sums.push_back(d_sums.back() + reading);
        ++d_levels.back().end;
        if (const std::uint64_t changed = changed_readings(); changed > 0) {
            split_if_changed(std::min(4 * changed, look_back));
        }
        if (d_sums.size() > 8 * look_back) {
            take_means(d_levels.back());
            const std::size_t old = d_sums.size() - 2 * look_back;
            d_sums.erase(d_sums.begin(), d_sums.begin() + old);
            d_sums_first += old;
        }
    }
    take_means(d_levels.back());
    while (d_levels.front().end + d_capacity < d_levels.back().end) {
        d_levels.pop_front();
    }
}

// For two readings of one level, ((a − b) / (a + b))² has the mean 1 / (2k + 1), whatever
// their sum. Edges are clipped at three standard deviations. The plain mean is mostly the
// noise's, and the weighted one the signal's, which may be narrower and so scatter more.
void LevelTrace::learn_shape(double previous, double reading)
{
    const double sum = previous + reading;
    const double apart = (reading - previous) / sum;
    const double scatter = std::min(apart * apart, 9 / (2 * d_shape + 1));
    const double rate = 1 / std::min(++d_pairs, shape_memory);
    d_scatter += rate * (scatter - d_scatter);
    d_weighted_scatter += rate * (sum * scatter - d_weighted_scatter);
    d_weight += rate * (sum - d_weight);
    if (d_pairs >= few_readings) {
        const double most = std::max({ d_scatter, d_weighted_scatter / d_weight, 1e-9 });
        d_shape = std::clamp((1 / most - 1) / 2, 0.5, d_max_shape);
    }
}

// About how many of the newest readings seem to be of another level; mostly 0. For the
// means a and b, ln²(a / b) is about (a − b)² / ab, which needs no logarithm. A weak
// change takes many readings to show, so it is looked for less often.
std::uint64_t LevelTrace::changed_readings() const
{
    const Level& level = d_levels.back();
    const auto count = static_cast<double>(level.size());
    const double limit = 2 * significant * count;
    const std::uint64_t most =
        std::min(level.size(), level.end % 4 == 0 ? look_back : std::uint64_t{ 3 });
    for (std::uint64_t newest = 1; newest < most; newest *= 2) {
        const double before = sum_to(level.end - newest);
        const double after = d_sums.back() - before;
        const double apart = d_sums.back() * static_cast<int>(newest) - after * count;
        if (apart * apart * d_shape > limit * before * after) {
            return newest;
        }
    }
    return 0;
}

void LevelTrace::split_if_changed(std::uint64_t back)
{
    Level& level = d_levels.back();
    const auto cost = [](double sum, double count) {
        return count * std::log(std::max(sum / count, least_reading));
    };
    const double total = d_sums.back();
    double least = cost(total, level.size()) - significant / d_shape;
    std::uint64_t best = 0;
    for (std::uint64_t at = level.end - std::min(level.size() - 1, back); at < level.end;
         ++at) {
        const double both =
            cost(sum_to(at), at - level.first) + cost(total - sum_to(at), level.end - at);
        best = both < least ? at : best;
        least = std::min(least, both);
    }
    if (best == 0) {
        return;
    }
    const Level next = { { best, std::exchange(level.end, best) } };
    take_means(level);
    d_levels.push_back(next);
    const double base = sum_to(best);
    d_sums.erase(d_sums.begin(), d_sums.begin() + (best - d_sums_first));
    d_sums_first = best;
    for (double& sum : d_sums) {
        sum -= base;
    }
}

void LevelTrace::take_means(Level& level)
{
    if (level.size() == 0) {
        return;
    }
    const std::uint64_t edge = level.size() > 2 ? 1 : 0;
    const std::uint64_t count = level.size() - 2 * edge;
    const std::uint64_t few = std::min((count + 1) / 2, few_readings);
    const double to_end = sum_to(level.end - edge);
    if (level.first == d_sums_first) {
        d_first_reading = edge > 0 ? d_sums[1] : 0.0;
        level.head = (d_sums[edge + few] - d_first_reading) / few;
    }
    level.mean = std::max((to_end - d_first_reading) / count, least_reading);
    level.tail = (to_end - sum_to(level.end - edge - few)) / few;
}

std::size_t LevelTrace::index_of(std::uint64_t reading) const
{
    // It is mostly one of the newest.
    std::size_t back = 1;
    while (back < d_levels.size() && (d_levels.end() - back)->first > reading) {
        back *= 4;
    }
    return std::partition_point(d_levels.end() - std::min(back, d_levels.size()),
                                d_levels.end() - 1,
                                [&](const Level& one) { return one.end <= reading; }) -
           d_levels.begin();
}

// The evidence of one reading is k (r − 1 − ln r). Above 1 that is at least
// k (r − 1)² / 2r, which mostly spares the logarithm.
bool LevelTrace::differs(std::uint64_t readings, double ratio, double evidence) const
{
    const double shape = d_shape * static_cast<double>(readings);
    return (ratio > 1 && shape * (ratio - 1) * (ratio - 1) > 2 * ratio * evidence) ||
           shape * (ratio - 1 - std::log(ratio)) > evidence;
}

} // namespace gr::irs
