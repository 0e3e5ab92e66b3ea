// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/bursts.h"

#include "timing/quantile.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! The floor and the pattern are those of so many of the newest levels.
constexpr std::size_t recent_levels = 256;
//! The least share of the time for which the floor must be seen.
constexpr double least_silence = 0.03;
//! A receiver's noise may wander by this ratio, which is 1 dB.
constexpr double floor_wander = 1.25;
//! The least ratio of the powers at a burst's edge: a signal 3 dB below the noise.
constexpr double least_edge = 1.5;
//! Those of two bursts. A transmitter that starts, or a receiver, makes fewer.
constexpr double least_edges = 4;

} // namespace

// The packets of weak probes vanish, which makes some gaps far too long. So the wait
// comes from the upper quartile, which is ln 4 waits if packets come at random.
BurstPattern BurstPattern::of(const std::vector<ReadingRange>& bursts, ReadingRange span)
{
    if (bursts.empty()) {
        return {};
    }
    const std::uint64_t now = span.end;
    double on = 0.0;
    std::vector<double> gaps;
    for (std::size_t i = 0; i < bursts.size(); ++i) {
        const std::uint64_t end = std::min(bursts[i].end, now);
        const std::uint64_t next = i + 1 < bursts.size() ? bursts[i + 1].first : now;
        gaps.push_back(ReadingRange{ end, next }.size());
        on += ReadingRange{ bursts[i].first, end }.size();
    }
    const double all = std::max<double>(span.size(), 1);
    return { on / all,
             bursts.size() / all,
             on / bursts.size(),
             quantile(gaps.begin(), gaps.end(), 0.75) / std::log(4.0) };
}

void Bursts::add(const float* readings, std::size_t count)
{
    d_levels.add(readings, count);
    const std::size_t levels = d_levels.all().size();
    if (d_levels.changes() <= d_learned_changes + std::min(levels, recent_levels) / 32) {
        return;
    }
    d_learned_changes = d_levels.changes();
    const std::size_t oldest = levels - std::min(levels, recent_levels);
    learn_floor(oldest);
    const std::vector<Run> runs = runs_from(oldest);
    weigh_edges(runs);
    d_recent.clear();
    d_recent_first = runs[0].first;
    for (const Run& run : runs) {
        if (run.on && run.size() >= shortest) {
            d_recent.push_back(run);
        }
    }
    follow_gaps();
}

void Bursts::surface_still(ReadingRange range)
{
    d_levels.mark_still(range);
    d_still_end = std::max(d_still_end, range.end);
    if (!d_noticed && d_levels.index_of(range.first) != d_levels.index_of(range.end)) {
        d_learned_changes = 0;
        add(nullptr, 0);
    }
}

void Bursts::surface_paced(double settling, double hold)
{
    d_settling = settling;
    d_hold = hold;
}

bool Bursts::above_floor(const Level& level) const
{
    return level.mean > floor_wander * d_floor &&
           d_levels.evidence(level.size(), level.mean, d_floor) >
               LevelTrace::significant / 2;
}

// It starts from a low quantile and not from the least, which may be a dropout, and moves
// to the mean of the levels that do not stand out of it.
void Bursts::learn_floor(std::size_t oldest)
{
    const std::deque<Level>& levels = d_levels.all();
    std::vector<std::pair<double, double>> means;
    double left = 0.0;
    for (std::size_t i = oldest; i < levels.size(); ++i) {
        if (levels[i].size() > shortest) {
            means.emplace_back(levels[i].mean, levels[i].size());
            left += least_silence * levels[i].size();
        }
    }
    std::sort(means.begin(), means.end());
    for (auto one = means.begin(); one != means.end() && left > 0; ++one) {
        d_floor = one->first;
        left -= one->second;
    }
    for (int round = 0; round < 2; ++round) {
        double sum = 0.0;
        double count = 0.0;
        for (std::size_t i = oldest; i < levels.size(); ++i) {
            if (levels[i].size() > shortest && !above_floor(levels[i])) {
                sum += levels[i].mean * levels[i].size();
                count += levels[i].size();
            }
        }
        d_floor = count > 0 ? sum / count : d_floor;
    }
}

std::vector<Bursts::Run> Bursts::runs_from(std::size_t oldest) const
{
    std::vector<Run> runs;
    for (std::size_t i = oldest; i < d_levels.all().size(); ++i) {
        const Level& level = d_levels.all()[i];
        if (const bool on = above_floor(level); runs.empty() || runs.back().on != on) {
            runs.push_back({ level, on, i, i });
        }
        runs.back().end = level.end;
        runs.back().last_level = i;
    }
    return runs;
}

// The reading that straddles an edge can be a level of its own.
bool Bursts::abrupt(const Run& before, const Run& after) const
{
    const std::deque<Level>& levels = d_levels.all();
    const std::size_t last = before.last_level;
    const std::size_t first = after.first_level;
    const double from = levels[levels[last].size() == 1 ? last - 1 : last].tail;
    const double to = levels[levels[first].size() == 1 ? first + 1 : first].head;
    return after.on ? to > least_edge * from : from > least_edge * to;
}

// Windows cover a quarter to a half of the time, so about that share of a link's edges
// are known to be its own. None of a steady signal's are.
void Bursts::weigh_edges(const std::vector<Run>& runs)
{
    double edges = 0.0;
    double judged = 0.0;
    double foreign = 0.0;
    for (std::size_t i = 1; i < runs.size(); ++i) {
        const Run& before = runs[i - 1];
        if (std::min(before.size(), runs[i].size()) < shortest) {
            continue;
        }
        const bool too_soon = before.size() > d_settling && before.size() < d_hold;
        const bool still = d_levels.all()[runs[i].first_level].still;
        ++edges;
        judged += runs[i].first < d_still_end ? 1 : 0;
        foreign += (still || too_soon) && abrupt(before, runs[i]) ? 1 : 0;
    }
    d_glimpsed = foreign >= 2;
    d_noticed = d_noticed
                    ? edges > 0 && (judged < 4 * least_edges || 16 * foreign >= judged)
                    : foreign >= least_edges && 8 * foreign >= edges;
}

ReadingRange Bursts::from(ReadingRange range) const
{
    const std::deque<Level>& levels = d_levels.all();
    std::size_t i = d_levels.index_of(range.first);
    if (!on(levels[i])) {
        return {};
    }
    const bool rises = i > 0 && !on(levels[i - 1]);
    const std::uint64_t first = std::max(range.first, levels[i].first + (rises ? 1 : 0));
    while (levels[i].end <= range.end && i + 1 < levels.size() && on(levels[i + 1])) {
        ++i;
    }
    return { first, std::min(range.end, levels[i].end - 1) };
}

std::vector<ReadingRange> Bursts::within(ReadingRange range) const
{
    const std::deque<Level>& levels = d_levels.all();
    std::vector<ReadingRange> parts;
    const std::size_t first = d_levels.index_of(range.first);
    for (std::size_t i = first; i < levels.size() && levels[i].first < range.end; ++i) {
        if (i == first || !on(levels[i - 1])) {
            const ReadingRange part =
                from({ std::max(range.first, levels[i].first), range.end });
            if (part.size() > 0) {
                parts.push_back(part);
            }
        }
    }
    return parts;
}

// Where one packet falls on another, the power rises and falls again sooner than the
// surface can make it. The levels on either side are of different links.
bool Bursts::collides(std::size_t index) const
{
    const std::deque<Level>& levels = d_levels.all();
    const auto next_to = [&](std::size_t i, int step) {
        do {
            i += step;
        } while (i < levels.size() && levels[i].size() < shortest);
        return i;
    };
    const auto is_overlap = [&](std::size_t i) {
        if (i >= levels.size() || levels[i].size() >= d_hold) {
            return false;
        }
        const auto below = [&](std::size_t other) {
            return other < levels.size() && on(levels[other]) &&
                   levels[other].mean < levels[i].mean;
        };
        return below(next_to(i, -1)) && below(next_to(i, 1));
    };
    return is_overlap(index) || is_overlap(next_to(index, -1)) ||
           is_overlap(next_to(index, 1));
}

// With a fixed gain, the noise falls during a gap as often as it rises. This needs no
// floor, since under automatic gain there is none: a gap is a level below both
// neighbours.
void Bursts::follow_gaps()
{
    const std::deque<Level>& levels = d_levels.all();
    for (std::size_t i = d_levels.index_of(d_followed[1].end); i + 1 < levels.size();
         ++i) {
        const auto& [before, gap] = d_followed;
        const Level& after = levels[i];
        if (after.size() <= shortest) {
            continue;
        }
        if (gap.mean < after.mean && 2 * gap.mean < std::max(before.mean, after.mean) &&
            gap.mean < before.mean && gap.tail != gap.head) {
            ++d_gaps;
            d_rising_gaps += gap.tail > gap.head ? 1 : 0;
        }
        d_followed = { gap, after };
    }
}

// Five standard deviations of a fair coin's count, and a share that matters.
bool Bursts::gain_follows() const
{
    const double excess = d_rising_gaps - d_gaps / 2;
    return excess > 2.5 * std::sqrt(d_gaps) && excess > d_gaps / 8;
}

} // namespace gr::irs
