// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/likelihood.h"
#include "model/observation.h"

namespace gr::irs::model {

/*!
 * How the readings of one power follow the true one:
 *
 *     reading = level(t)·power,  or a marker
 *
 * A marker is what an instrument gives when it has no reading, such as 0 dBm. The level
 * is a sum, in dB, of steady drift and of steps, and is 1 at the last observation. Other
 * outliers are the likelihood's to find.
 */
class Instrument
{
public:
    //! Finds the markers among `readings`, which may have gaps. Any level is kept.
    void find_markers(const LogView& readings);

    //! Adds the drift or step that best explains what a fit to `log` has left, if that is
    //! beyond noise. `log` is read() of the readings, and `times_s` are theirs.
    bool learn_level(const LogView& log,
                     const std::vector<Residual>& residuals,
                     const std::vector<double>& times_s);

    bool is_marker(double reading) const { return reading <= d_low || reading >= d_high; }
    //! Each reading at the last level, or NaN for a marker or a gap.
    std::vector<double> powers(const LogView& readings) const;
    //! The same as a log without gaps.
    LogView read(const LogView& readings) const
    {
        return without_gaps(readings, powers(readings));
    }

    //! How far the last level lies above that which is furthest from it.
    double level_change_db() const;

private:
    double d_low = -1.0;
    double d_high = INFINITY;
    std::vector<double> d_log_levels; //!< by observation; 0 beyond its end
};

//! No channel gives one configuration so many times the power of all others: the field
//! is at most √(N + 1) times as long as that of random probes, by Cauchy and Schwarz. A
//! small surface may stand for a large one whose patterns are stored, so it is at least
//! 20 dB.
inline double impossible_ratio(const Surface& surface)
{
    return std::max(1.0 * surface.elements() * surface.levels(), 100.0);
}

//! Markers are at most this share of the readings.
constexpr double most_markers = 0.25;

//! For a method that keeps no log: whether the readings of the `highest` value, which are
//! that `share` of all, are markers. `next` is the highest of the others.
inline bool are_markers(const Surface& surface, double highest, double share, double next)
{
    return next > 0 && highest > impossible_ratio(surface) * next &&
           share <= most_markers;
}

} // namespace gr::irs::model
