// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <vector>

namespace gr::irs {

//! The readings with the numbers from `first` up to, but without, `end`.
struct ReadingRange {
    std::uint64_t first = 0;
    std::uint64_t end = 0;

    std::uint64_t size() const { return end > first ? end - first : 0; }
};

inline ReadingRange overlap(ReadingRange one, ReadingRange other)
{
    return { std::max(one.first, other.first), std::min(one.end, other.end) };
}

//! Readings between two changes of the power.
struct Level : ReadingRange {
    //! The three means leave out the first and the last reading, which may straddle an
    //! edge, if there are others.
    double mean = 0.0;
    double head = 0.0;  //!< of the first few readings
    double tail = 0.0;  //!< of the last few
    bool still = false; //!< the surface certainly did not switch where it begins
};

/*!
 * Cuts a stream of readings into levels of constant power, as they come.
 *
 * A reading is taken to be Gamma distributed, with a shape k that is learned. A level
 * ends where the log likelihood ratio of a change exceeds `significant`.
 */
class LevelTrace
{
public:
    static constexpr double significant = 10.0;

    //! Each reading is the power of `length` samples. The last `capacity` are covered.
    LevelTrace(int length, std::size_t capacity);

    void add(const float* readings, std::size_t count);

    //! The surface did not switch during these readings.
    void mark_still(ReadingRange range);

    //! Oldest first. The last one is still growing.
    const std::deque<Level>& all() const { return d_levels; }
    //! The index of the level that holds a reading, or else of the nearest.
    std::size_t index_of(std::uint64_t reading) const;
    std::uint64_t readings() const { return d_levels.back().end; }
    std::uint64_t changes() const { return d_changes; }

    //! The log likelihood ratio of `readings` having the mean `mean` and not `other`.
    double evidence(std::uint64_t readings, double mean, double other) const;

private:
    void learn_shape(double reading);
    bool may_have_changed() const;
    void split_if_changed();
    //! Of the growing level's readings before that one.
    double sum_to(std::uint64_t reading) const { return d_sums[reading - d_sums_first]; }
    void take_means(Level& level);

    double d_max_shape;
    std::size_t d_capacity;
    double d_shape;
    double d_previous = 0.0;
    // The scatter of neighbouring readings, plain and weighted by their power.
    double d_scatter = 0.0;
    double d_weighted_scatter = 0.0;
    double d_weight = 0.0;

    std::deque<Level> d_levels = { Level() };
    std::uint64_t d_changes = 0;
    std::vector<double> d_sums = { 0.0 };
    std::uint64_t d_sums_first = 0;
    double d_first_reading = 0.0; //!< of the growing level
};

} // namespace gr::irs
