// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/level_trace.h"

#include <array>
#include <optional>

namespace gr::irs {

//! How bursts lie in time. Lengths are in readings.
struct BurstPattern {
    double share = 0.0;  //!< of the time that one is on
    double rate = 0.0;   //!< how many begin in a reading
    double length = 0.0; //!< the mean
    double wait = 0.0;   //!< from a moment in a gap to the gap's end, on average
    double span = 0.0;   //!< from which these were taken

    //! From those in `span`, in order. The time after the last counts as a gap.
    static BurstPattern of(const std::vector<ReadingRange>& bursts, ReadingRange span);
};

//! Says when a burst is on, from the levels of a stream and its noise floor.
class Bursts
{
public:
    //! Fewer readings than this are not a burst or a gap that can be measured.
    static constexpr std::uint64_t shortest = 3;

    Bursts(int length, std::size_t capacity) : d_levels(length, capacity) {}

    //! `floor` is the power between bursts, if any have been noticed.
    void add(const float* readings, std::size_t count, std::optional<double> floor);

    bool noticed() const { return d_floor.has_value(); }
    const LevelTrace& levels() const { return d_levels; }
    //! Whether it stands out of the noise floor. Without bursts, every level does.
    bool on(const Level& level) const;
    BurstPattern pattern() const; //!< of the recent ones

    //! The parts of `range` in which a burst is on, without the readings at its edges.
    std::vector<ReadingRange> within(ReadingRange range) const;
    //! The same for the one burst that is on at the start of `range`; empty if none is.
    ReadingRange from(ReadingRange range) const;

    //! True if the noise rises between bursts, as automatic gain makes it.
    bool gain_follows() const;

private:
    void follow_gaps();

    LevelTrace d_levels;
    std::optional<double> d_floor;

    std::array<Level, 2> d_followed; //!< the last two that follow_gaps() took
    double d_gaps = 0.0;
    double d_rising_gaps = 0.0;
};

} // namespace gr::irs
