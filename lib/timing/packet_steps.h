// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/packets.h"

namespace gr::irs {

/*!
 * What packets say of where the surface switched. docs/theory/packets.md derives it.
 *
 * If two stretches of our packets in a row differ in power, a switch probably lay between
 * them. If they do not, and inside each, probably none did. The packets' own edges say
 * nothing. The stream is cut into cells, as for a StepTrace.
 */
class PacketSteps
{
public:
    //! Of the edge between two cells.
    struct Odds {
        double ratio = 1.0; //!< the likelihood of a switch here, over that of none
        //! This edge's share of the log likelihood of switches at unrelated moments.
        double log_unrelated = 0.0;
    };

    //! Edge 0 lies at the reading `first`. Lengths are in readings.
    PacketSteps(double first, double cell) : d_first(first), d_cell(cell) {}

    //! Those of the edges since the last call that later packets will not change. The
    //! surface switches every `period` readings on average.
    std::vector<Odds> advance(const Packets& packets, double period);

private:
    void add(const Level& plateau, const LevelTrace& levels, double period);
    void paint(std::int64_t first, std::int64_t end, Odds odds);
    std::int64_t edge_at(std::uint64_t reading) const;

    double d_first;
    double d_cell;
    std::uint64_t d_seen = 0; //!< the levels before this reading have been taken
    std::optional<Level> d_last;
    std::int64_t d_given = 0; //!< edges
    std::deque<Odds> d_open;  //!< from there on
};

} // namespace gr::irs
