// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/reading_range.h"

#include <deque>
#include <vector>

namespace gr::irs {

//! Readings between two changes of the power.
struct Level : ReadingRange {
    //! The three means leave out the first and the last reading, which may straddle an
    //! edge, if there are others.
    double mean = 0.0;
    double head = 0.0; //!< of the first few readings
    double tail = 0.0; //!< of the last few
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
    //! Keeps the logarithm of a stream of zeros finite.
    static constexpr double least_reading = 1e-30;

    //! Each reading is the power of `length` samples. The last `capacity` are covered.
    LevelTrace(int length, std::size_t capacity);

    void add(const float* readings, std::size_t count);

    //! Oldest first. The last one is still growing.
    const std::deque<Level>& all() const { return d_levels; }
    //! The index of the level that holds a reading, or else of the nearest.
    std::size_t index_of(std::uint64_t reading) const;
    const Level& at(std::uint64_t reading) const { return d_levels[index_of(reading)]; }
    std::uint64_t readings() const { return d_levels.back().end; }

    //! True if so many `readings`, whose mean is `ratio` times some power, speak against
    //! that power with a log likelihood ratio above `evidence`.
    bool differs(std::uint64_t readings, double ratio, double evidence) const;
    //! Of the logarithm of the mean of so many readings.
    double log_variance(std::uint64_t readings) const { return 1 / (d_shape * readings); }

private:
    void learn_shape(double previous, double reading);
    std::uint64_t changed_readings() const;
    void split_if_changed(std::uint64_t back);
    //! Of the growing level's readings before that one.
    double sum_to(std::uint64_t reading) const { return d_sums[reading - d_sums_first]; }
    void take_means(Level& level);

    double d_max_shape;
    std::size_t d_capacity;
    double d_shape;
    double d_previous = 0.0;
    double d_pairs = 0.0;
    // The scatter of neighbouring readings, plain and weighted by their power.
    double d_scatter = 0.0;
    double d_weighted_scatter = 0.0;
    double d_weight = 0.0;

    std::deque<Level> d_levels = { Level() };
    std::vector<double> d_sums = { 0.0 };
    std::uint64_t d_sums_first = 0;
    double d_first_reading = 0.0; //!< of the growing level
};

} // namespace gr::irs
