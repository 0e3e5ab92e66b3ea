// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/bursts.h"

#include "timing/quantile.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! The pattern is that of so many of the newest levels.
constexpr std::size_t recent_levels = 256;
//! A receiver's noise may wander by this ratio, which is 1 dB.
constexpr double floor_wander = 1.25;

} // namespace

// The packets of weak probes vanish, which makes some gaps far too long. So the wait
// comes from the upper quartile, which is ln 4 waits if packets come at random.
BurstPattern BurstPattern::of(const std::vector<ReadingRange>& bursts, ReadingRange span)
{
    if (bursts.empty()) {
        return { 0.0, 0.0, 0.0, 0.0, static_cast<double>(span.size()) };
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
             quantile(gaps.begin(), gaps.end(), 0.75) / std::log(4.0),
             all };
}

void Bursts::add(const float* readings, std::size_t count, std::optional<double> floor)
{
    d_levels.add(readings, count);
    d_floor = floor;
    follow_gaps();
}

bool Bursts::on(const Level& level) const
{
    if (!d_floor) {
        return true;
    }
    const double floor = std::max(*d_floor, LevelTrace::least_reading);
    return level.mean > floor_wander * floor &&
           d_levels.differs(
               level.size(), level.mean / floor, LevelTrace::significant / 2);
}

BurstPattern Bursts::pattern() const
{
    const std::deque<Level>& levels = d_levels.all();
    const auto oldest = levels.end() - std::min(levels.size(), recent_levels);
    std::vector<ReadingRange> bursts;
    for (auto level = oldest; level != levels.end();) {
        const auto first = level;
        level = std::find_if_not(
            level, levels.end(), [&](const Level& one) { return on(one); });
        if (level == first) {
            ++level;
        } else if (const ReadingRange burst = { first->first, (level - 1)->end };
                   burst.size() >= shortest) {
            bursts.push_back(burst);
        }
    }
    return BurstPattern::of(bursts, { oldest->first, d_levels.readings() });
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

// With a fixed gain, the noise falls during a gap as often as it rises. This needs no
// floor, since under automatic gain there is none: a gap is a level below both
// neighbours.
void Bursts::follow_gaps()
{
    const std::deque<Level>& levels = d_levels.all();
    std::size_t i = levels.size() - 1;
    while (i > 0 && levels[i - 1].first >= d_followed[1].end) {
        --i;
    }
    for (; i + 1 < levels.size(); ++i) {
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
