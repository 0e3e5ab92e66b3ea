// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/packets.h"

#include "base/checks.h"
#include "timing/quantile.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::size_t recent_packets = 64;
//! A neighbour with this share of the power adds 0.4 dB, as much as a short packet's own
//! scatter.
constexpr double negligible_share = 0.1;
constexpr std::size_t least_heads = 6;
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
        d_watch.add(readings, count);
        take_stock(readings, count);
    }
    while (d_packets.size() > 1 && d_packets[1].first + d_capacity < d_readings) {
        d_packets.pop_front();
    }
}

void Packets::surface_still(ReadingRange range)
{
    d_watch.surface_still(range);
    if (floor().has_value() != d_bursts.noticed()) {
        take_stock(nullptr, 0);
    }
}

std::optional<double> Packets::floor() const
{
    return d_watch.refuted() && !d_marked ? std::nullopt : d_watch.floor();
}

// The pattern is renewed whenever an eighth of what it was taken from is.
void Packets::take_stock(const float* readings, std::size_t count)
{
    const bool noticed = d_bursts.noticed();
    d_bursts.add(readings, count, floor());
    if (gated() && (d_readings >= d_pattern_expires || noticed != d_bursts.noticed())) {
        d_pattern = d_marked ? marked_pattern() : d_bursts.pattern();
        d_head = usual_head();
        d_pattern_expires = d_readings + d_pattern.span / 8;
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
BurstPattern Packets::marked_pattern() const
{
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

// A preamble or a header may be weaker or stronger than what follows. A change of the
// power that most of our packets have at one place is not the surface's or a neighbour's.
std::uint64_t Packets::usual_head() const
{
    const std::size_t packets = std::min(d_packets.size(), recent_packets);
    std::vector<std::uint64_t> heads;
    for (auto one = d_packets.end() - packets; one != d_packets.end(); ++one) {
        const std::uint64_t end = d_bursts.levels().at(one->first + 1).end;
        if (end > one->first && extent(one, d_readings).end > end + Bursts::shortest) {
            heads.push_back(end - one->first);
        }
    }
    if (heads.size() < least_heads) {
        return 0;
    }
    const double head = quantile(heads.begin(), heads.end(), 0.5);
    const std::size_t alike = std::count_if(heads.begin(), heads.end(), [&](double one) {
        return std::abs(one - head) <= 1;
    });
    return 3 * alike > packets && alike >= least_heads ? head + 1 : 0;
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

// It follows silence or something far weaker, or another of ours with no change of the
// power.
bool Packets::begins_alone(const Index& packet) const
{
    if (packet->first <= edge_slack) {
        return true;
    }
    const Level& before = d_bursts.levels().at(packet->first - edge_slack - 1);
    const Level& own = d_bursts.levels().at(packet->first + d_head + edge_slack);
    return !d_bursts.on(before) || before.mean < negligible_share * own.mean ||
           (before.end > packet->first + edge_slack && packet != d_packets.begin() &&
            extent(packet - 1, packet->first).end == packet->first);
}

std::optional<Level> Packets::plateau(std::size_t index, double brief) const
{
    const std::deque<Level>& levels = d_bursts.levels().all();
    Level level = levels[index];
    if (level.size() <= Bursts::shortest ||
        (level.size() < brief && d_bursts.on(levels[index + 1]) &&
         levels[index + 1].size() > level.size())) {
        return std::nullopt;
    }
    const std::vector<ReadingRange> parts = alone({ level.first + 1, level.end - 1 });
    if (parts.empty()) {
        return std::nullopt;
    }
    level.first = parts.front().first;
    level.end = parts.back().end;
    return level;
}

// A change of the power is the packet's end, a neighbour's start or a switch. What
// follows it may be the neighbour's, whose start under a strong packet does not show.
ReadingRange Packets::lone_part(const Index& packet, ReadingRange window) const
{
    const std::uint64_t body = packet->first + d_head;
    const Level& level = d_bursts.levels().at(body + edge_slack);
    if (level.first > body + 1 || !d_bursts.on(level) || !begins_alone(packet)) {
        return {};
    }
    return overlap(overlap(window, *packet), { level.first + 1, level.end - 1 });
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
        } else {
            keep_if_any(lone, lone_part(one, window));
        }
    }
    // A neighbour that began with one of them can only have added to its power.
    const LevelTrace& levels = d_bursts.levels();
    const auto power_of = [&](ReadingRange part) { return levels.at(part.first).mean; };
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

bool Packets::marked_in(ReadingRange window) const
{
    const auto last = first_for({ window.end, window.end });
    return last != d_packets.end() && last->first >= window.first &&
           last->first <= window.end && extent(last, d_readings).size() > 0;
}

} // namespace gr::irs
