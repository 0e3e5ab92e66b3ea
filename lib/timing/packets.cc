// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/packets.h"

#include "base/checks.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::size_t recent_packets = 64;
//! A change of the power is placed to within so many readings.
constexpr std::uint64_t edge_slack = 2;

void keep_if_any(std::vector<ReadingRange>& parts, ReadingRange part)
{
    if (part.size() > 0) {
        parts.push_back(part);
    }
}

} // namespace

void Packets::add(const float* readings, std::size_t count)
{
    d_readings += count;
    if (!d_steady) {
        d_bursts.add(readings, count);
    }
    while (d_packets.size() > 1 && d_packets[1].first + d_capacity < d_readings) {
        d_packets.pop_front();
    }
}

void Packets::mark(const PacketMark& mark)
{
    using What = PacketMark::What;
    const double at =
        std::max(0.0, d_readings + in_range("a packet's place", mark.at, -1e12, 1e12));
    if (mark.what == What::steady) {
        d_steady = !gated();
        return;
    }
    if (d_steady) {
        return;
    }
    d_marked = true;
    Packet* const last = d_packets.empty() ? nullptr : &d_packets.back();
    if (mark.what == What::closes && last != nullptr && last->end == UINT64_MAX) {
        last->end = std::floor(at);
        last->ends_with_power = false;
    } else if (mark.what == What::begins || mark.what == What::opens) {
        const auto first = static_cast<std::uint64_t>(std::ceil(at));
        if (last == nullptr || last->first < first) {
            if (last != nullptr) {
                last->end = std::min(last->end, first);
            }
            d_packets.push_back({ { first, UINT64_MAX }, mark.what == What::begins });
        }
    }
}

// A packet whose end is not marked is mostly measured from its start, so that is what is
// waited for.
BurstPattern Packets::pattern() const
{
    if (!d_marked) {
        return d_bursts.pattern();
    }
    std::vector<ReadingRange> whole;
    std::vector<ReadingRange> useful;
    for (auto one = d_packets.end() - std::min(d_packets.size(), recent_packets);
         one != d_packets.end();
         ++one) {
        whole.push_back(
            { one->first, std::max(extent(one, d_readings).end, one->first) });
        useful.push_back({ one->first, one->ends_with_power ? one->first : one->end });
    }
    const ReadingRange span = { whole.size() < recent_packets ? 0 : whole[0].first,
                                d_readings };
    BurstPattern pattern = BurstPattern::of(whole, span);
    pattern.wait = BurstPattern::of(useful, span).wait;
    return pattern;
}

//! The last packet that begins before `range`, or else the first.
Packets::Index Packets::first_for(ReadingRange range) const
{
    const auto next =
        std::partition_point(d_packets.begin(), d_packets.end(), [&](const Packet& one) {
            return one.first <= range.first;
        });
    return next == d_packets.begin() ? next : next - 1;
}

//! As far as `end`.
ReadingRange Packets::extent(const Index& packet, std::uint64_t end) const
{
    const ReadingRange most = { packet->first, std::min(packet->end, end) };
    return packet->ends_with_power
               ? ReadingRange{ most.first,
                               d_bursts.from({ most.first + edge_slack, most.end }).end }
               : most;
}

// It follows silence, or follows another of ours with no change of the power.
bool Packets::begins_alone(const Index& packet) const
{
    if (!packet->ends_with_power || packet->first <= edge_slack) {
        return true;
    }
    const LevelTrace& levels = d_bursts.levels();
    const std::size_t before = levels.index_of(packet->first - edge_slack - 1);
    return !d_bursts.on(levels.all()[before]) ||
           (before == levels.index_of(packet->first + edge_slack) &&
            packet != d_packets.begin() &&
            extent(packet - 1, packet->first).end == packet->first);
}

std::vector<ReadingRange> Packets::on_air(ReadingRange range) const
{
    if (d_bursts.collides(d_bursts.levels().index_of(range.first))) {
        return {};
    }
    if (!d_marked) {
        return d_bursts.within(range);
    }
    std::vector<ReadingRange> parts;
    for (auto one = first_for(range); one != d_packets.end() && one->first < range.end;
         ++one) {
        if (begins_alone(one)) {
            keep_if_any(parts, overlap(range, extent(one, range.end)));
        }
    }
    return parts;
}

// The surface is still in a window, so there a change of the power is the packet's end or
// a neighbour's start. A packet that began earlier may fall once, with the switch, which
// a neighbour's start cannot make it do. It must then end in silence.
ReadingRange Packets::lone_part(const Index& packet, ReadingRange window) const
{
    const std::deque<Level>& levels = d_bursts.levels().all();
    const std::size_t start = d_bursts.levels().index_of(packet->first + edge_slack);
    const std::size_t level = std::max(start, d_bursts.levels().index_of(window.first));
    if (levels[start].first > packet->first + 1) {
        return {};
    }
    if (level > start) {
        const auto long_enough = [](const Level& one) {
            return one.size() >= Bursts::shortest;
        };
        const auto next =
            std::find_if(levels.begin() + level + 1, levels.end(), long_enough);
        if (levels[level].mean > levels[start].mean ||
            extent(packet, window.end).end <= window.first ||
            std::any_of(
                levels.begin() + start + 1, levels.begin() + level, long_enough) ||
            (d_bursts.noticed() && (next == levels.end() || d_bursts.on(*next)))) {
            return {};
        }
    }
    return overlap(overlap(window, *packet),
                   { levels[level].first + 1, levels[level].end - 1 });
}

std::vector<ReadingRange> Packets::alone(ReadingRange window) const
{
    if (!d_marked) {
        return d_bursts.within(window);
    }
    std::vector<ReadingRange> parts;
    std::vector<ReadingRange> lone;
    for (auto one = first_for(window); one != d_packets.end() && one->first < window.end;
         ++one) {
        if (!one->ends_with_power) {
            keep_if_any(parts, overlap(window, *one));
        } else if (begins_alone(one) && extent(one, window.end).size() > 0) {
            keep_if_any(lone, lone_part(one, window));
        }
    }
    // A neighbour that began with one of them can only have added to its power.
    const LevelTrace& levels = d_bursts.levels();
    const auto power_of = [&](ReadingRange part) {
        return levels.all()[levels.index_of(part.first)].mean;
    };
    double least = HUGE_VAL;
    for (const ReadingRange& part : lone) {
        least = part.size() >= Bursts::shortest ? std::min(least, power_of(part)) : least;
    }
    std::copy_if(
        lone.begin(), lone.end(), std::back_inserter(parts), [&](ReadingRange part) {
            return power_of(part) <= unlike_powers * least;
        });
    return parts;
}

bool Packets::crowded(ReadingRange window) const
{
    const auto last = first_for({ window.end, window.end });
    return last != d_packets.end() && last->first >= window.first &&
           last->first <= window.end && !begins_alone(last);
}

} // namespace gr::irs
