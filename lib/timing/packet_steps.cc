// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/packet_steps.h"

#include <cmath>

namespace gr::irs {
namespace {

//! The share of switches that leave the power as it was, for all that packets show.
constexpr double unseen_share = 0.25;
//! The variance of the others' steps, and of the power from packet to packet, in Np².
constexpr double step_variance = 0.5;
constexpr double packet_variance = 0.002;
//! Steps that are not the surface's, as a neighbour's, for each switch.
constexpr double strays_per_switch = 0.2;
//! A packet's end is known this many periods after the gap before it began.
constexpr double periods_to_know = 3;

//! The likelihood of two levels if the surface switched between them, over that if not.
double ratio_of_step(const Level& before, const Level& after, const LevelTrace& levels)
{
    const double noise = levels.log_variance(before.size()) +
                         levels.log_variance(after.size()) + packet_variance;
    const double widening = 1 + step_variance / noise;
    const double z2 = std::pow(std::log(after.mean / before.mean), 2) / noise;
    return unseen_share + (1 - unseen_share) / std::sqrt(widening) *
                              std::exp(std::min(z2 / 2 * (1 - 1 / widening), 30.0));
}

} // namespace

std::vector<PacketSteps::Odds> PacketSteps::advance(const Packets& packets, double period)
{
    const LevelTrace& trace = packets.bursts().levels();
    const std::deque<Level>& levels = trace.all();
    d_seen = std::max<double>(d_seen, d_first);
    // What a level is depends on the next, which takes a few readings to show.
    for (std::size_t i = trace.index_of(d_seen);
         i + 1 < levels.size() && levels[i].end + 4 * Bursts::shortest < trace.readings();
         ++i) {
        if (const auto plateau = packets.plateau(i, period / 8)) {
            add(*plateau, trace, period);
        }
        d_seen = levels[i].end;
    }
    const std::int64_t known =
        edge_at(trace.readings()) - periods_to_know * period / d_cell;
    const std::int64_t count = std::max<std::int64_t>(known - d_given, 0);
    d_open.resize(std::max<std::size_t>(d_open.size(), count));
    std::vector<Odds> odds(d_open.begin(), d_open.begin() + count);
    d_open.erase(d_open.begin(), d_open.begin() + count);
    d_given += count;
    return odds;
}

// A gap that is the share x of a period holds an unrelated switch with the probability x.
// One of a whole period says nothing.
void PacketSteps::add(const Level& plateau, const LevelTrace& levels, double period)
{
    const double per_edge = d_cell / period;
    const std::int64_t inside = edge_at(plateau.first) + 2;
    paint(inside, edge_at(plateau.end), { unseen_share, (unseen_share - 1) * per_edge });
    if (d_last) {
        const std::int64_t first = edge_at(d_last->end);
        const double share = (inside - first) * per_edge;
        if (first >= d_given && share < 1) {
            const double step = ratio_of_step(*d_last, plateau, levels);
            const double ratio = step / (1 + strays_per_switch * share * (step - 1));
            paint(first,
                  inside,
                  { ratio, std::log1p(share * (ratio - 1)) / (inside - first) });
        }
    }
    d_last = plateau;
}

void PacketSteps::paint(std::int64_t first, std::int64_t end, Odds odds)
{
    for (std::int64_t at = std::max(first, d_given); at < end; ++at) {
        d_open.resize(std::max<std::size_t>(d_open.size(), at - d_given + 1));
        d_open[at - d_given] = odds;
    }
}

//! The last one that is not after the reading's start.
std::int64_t PacketSteps::edge_at(std::uint64_t reading) const
{
    return std::floor((reading - d_first) / d_cell);
}

} // namespace gr::irs
