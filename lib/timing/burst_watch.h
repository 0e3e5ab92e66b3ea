// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/reading_range.h"

#include <array>
#include <deque>
#include <optional>

namespace gr::irs {

/*!
 * Notices that a signal comes in bursts, and learns the noise floor between them.
 * docs/theory/packets.md explains it.
 *
 * A weak probe takes a steady signal down to the noise as well. So an edge is evidence of
 * bursts only if the surface cannot have made it, and every reading that shows the edge
 * is part of that proof.
 */
class BurstWatch
{
public:
    //! Each reading is the power of `length` samples.
    BurstWatch(int length, double reading_s);

    void add(const float* readings, std::size_t count);
    //! The surface did not switch during these readings. They come in order.
    void surface_still(ReadingRange range);
    //! A switch takes at most `switch_s`, and the surface then holds still for `hold_s`.
    void surface_switched(double switch_s, double hold_s);
    //! Forgets the pace, and whatever spoke against bursts.
    void restart();

    //! The power between bursts, if any have been noticed.
    std::optional<double> floor() const { return d_floor; }
    //! True if that power follows the probes, as noise does not: it is a steady signal's,
    //! with bursts on top.
    bool refuted() const { return d_refuted; }
    //! True if there has been a burst, though perhaps too few to go by.
    bool glimpsed() const { return d_lows.size() >= 2; }

private:
    // An edge is seen in a row of cells: quiet ones, one that may straddle it, and loud
    // ones, or the same backwards.
    static constexpr std::size_t quiet_cells = 8;
    static constexpr std::size_t loud_cells = 3;
    static constexpr std::size_t row_cells = quiet_cells + 1 + loud_cells;

    //! The newest cells of one size. Each is stored twice, so that a row is in one piece.
    struct Scale {
        std::array<float, 2 * row_cells> cells = {};
        std::uint64_t count = 0;
    };
    struct Edge {
        ReadingRange row;
        ReadingRange place; //!< the cell that may straddle it
        bool rises;
        double low; //!< the power on the quiet side
        bool counted = false;
    };

    void add_cell(float power);
    void look_at(const float* row, std::uint64_t cell);
    void found(const Edge& edge);
    void count(Edge& edge);
    void check_floor(double power, std::uint64_t readings);

    double d_reading_s;
    std::uint64_t d_cell; //!< readings in the shortest
    std::uint64_t d_readings = 0;
    std::uint64_t d_filled = 0;
    float d_sum = 0;
    std::array<Scale, 5> d_scales; //!< each has cells twice as long as the one before
    std::deque<Edge> d_edges;      //!< that the surface may have made

    double d_switch_s = 0.0;
    std::optional<double> d_hold_s; //!< the shortest

    std::deque<Edge> d_lows; //!< the newest edges that it cannot have made
    std::optional<double> d_floor;
    double d_under_s = 0.0;       //!< for which the power has lately been below the floor
    double d_over_s = 0.0;        //!< and above it, since the last of those edges
    std::uint64_t d_judged = 0;   //!< such edges while probing, once there was a floor
    std::uint64_t d_at_floor = 0; //!< of those
    bool d_refuted = false;
};

} // namespace gr::irs
