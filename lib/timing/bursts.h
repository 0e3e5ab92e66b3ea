// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/level_trace.h"

#include <array>

namespace gr::irs {

//! How bursts lie in time. Lengths are in readings.
struct BurstPattern {
    double share = 0.0;  //!< of the time that one is on
    double rate = 0.0;   //!< how many begin in a reading
    double length = 0.0; //!< the mean
    double wait = 0.0;   //!< from a moment in a gap to the gap's end, on average

    //! From those in `span`, in order. The time after the last counts as a gap.
    static BurstPattern of(const std::vector<ReadingRange>& bursts, ReadingRange span);
};

/*!
 * Notices that a signal comes in bursts, learns the noise floor between them, and says
 * when one is on. docs/packets.md explains it.
 *
 * A weak probe takes a steady signal down to the noise as well. So only those edges count
 * as evidence that the surface cannot have made.
 */
class Bursts
{
public:
    //! Fewer readings than this are not a burst or a gap that can be measured.
    static constexpr std::uint64_t shortest = 3;

    Bursts(int length, std::size_t capacity) : d_levels(length, capacity) {}

    void add(const float* readings, std::size_t count);
    //! The surface did not switch during these readings. They come in order.
    void surface_still(ReadingRange range);
    //! Two edges of the surface's are less than `settling` or more than `hold` apart.
    void surface_paced(double settling, double hold);

    bool noticed() const { return d_noticed; }
    //! True if there has been a burst, though perhaps too few to go by.
    bool glimpsed() const { return d_glimpsed; }
    const LevelTrace& levels() const { return d_levels; }
    //! Whether it stands out of the noise floor. Without bursts, every level does.
    bool on(const Level& level) const { return !d_noticed || above_floor(level); }
    BurstPattern pattern() const
    {
        return BurstPattern::of(d_recent, { d_recent_first, d_levels.readings() });
    }

    //! The parts of `range` in which a burst is on, without the readings at its edges.
    std::vector<ReadingRange> within(ReadingRange range) const;
    //! The same for the one burst that is on at the start of `range`; empty if none is.
    ReadingRange from(ReadingRange range) const;

    //! True if the level with this index is, or adjoins, two packets at once.
    bool collides(std::size_t index) const;

    //! True if the noise rises between bursts, as automatic gain makes it.
    bool gain_follows() const;

private:
    //! Levels in a row that are all on or all off, by their indices.
    struct Run : ReadingRange {
        bool on;
        std::size_t first_level;
        std::size_t last_level;
    };

    bool above_floor(const Level& level) const;
    void learn_floor(std::size_t oldest);
    std::vector<Run> runs_from(std::size_t oldest) const;
    bool abrupt(const Run& before, const Run& after) const;
    void weigh_edges(const std::vector<Run>& runs);
    void follow_gaps();

    LevelTrace d_levels;
    std::uint64_t d_learned_changes = 0;
    std::uint64_t d_still_end = 0;
    double d_settling = 0.0;
    double d_hold = 0.0;

    bool d_noticed = false;
    bool d_glimpsed = false;
    double d_floor = 0.0;
    std::vector<ReadingRange> d_recent;
    std::uint64_t d_recent_first = 0;

    std::array<Level, 2> d_followed; //!< the last two that follow_gaps() took
    double d_gaps = 0.0;
    double d_rising_gaps = 0.0;
};

} // namespace gr::irs
