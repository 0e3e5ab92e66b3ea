// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/observation.h"

#include <gnuradio/irs/search.h>

#include <deque>

namespace gr::irs::model {

/*
 * The part of an instrument that lies in time. With x the level of a probe, d the whole
 * part of the delay and f its fraction, a reading that is renewed is
 *
 *     y_t = (1 − w)·y_{t−1} + w·((1 − f)·x_{t−d} + f·x_{t−d−1} + noise)
 *
 * and then rounded. Levels are in dB or are powers, as the Lag says.
 */

//! The longest delay that is looked for.
constexpr int longest_delay = 8;

//! At every how many readings the value changes, if that is regular while each probe is
//! new. Otherwise 1. Markers must be gaps.
int renewal_of(const LogView& readings);

//! Whether the readings are whole decibels.
bool are_whole_db(const LogView& readings);

//! What the repeats of probes say of the lag. It needs no model of the channel: a probe
//! that is held gives one level, and the next is independent of it.
struct LagEstimate {
    Lag lag = {};              //!< the likeliest that is not prompt
    double log_odds = 0.0;     //!< of any such lag, against a prompt instrument
    double delay_error = 0.0;  //!< standard deviation, in readings
    double weight_error = 0.0; //!< likewise, of its logarithm
    std::vector<Lag>
        rivals = {}; //!< a few others that are not ruled out, unlike each other
};

//! From powers that share their probes and their lag. Markers must be gaps.
LagEstimate estimate_lag(const std::vector<LogView>& readings, int renewal);

//! The log likelihood of one lag, by a Kalman filter. `levels` have a mean of 0, and NaN
//! for a gap. `fresh` says of each row whether its probe differs from the one before. The
//! variances are those of a probe's level, of the noise, and of the rounding.
struct LagVariances {
    double level;
    double noise;
    double rounding;
};
double log_likelihood_of(const Lag& lag,
                         const std::vector<double>& levels,
                         const std::vector<bool>& fresh,
                         const LagVariances& variances);

//! For how many readings to hold each probe. Undoing a slow filter amplifies the
//! rounding, and this is the hold at which a reading tells most.
int best_hold(const Lag& lag, bool whole_db);

//! After so many readings of one configuration, the next show it alone.
int settling_of(const Lag& lag);

//! Undoes a lag: it turns the readings of each `hold` ticks of one probe into its powers.
class Aligner
{
public:
    Aligner(const Lag& lag, int hold) : d_lag(lag), d_hold(hold) {}

    struct Aligned {
        Configuration configuration;
        std::vector<double> powers; //!< NaN if the readings do not give one
        std::uint64_t index;        //!< of the probe among those that were added
    };

    //! Takes a probe and the readings of its moment. Gives the probe that those complete.
    std::optional<Aligned> add(const Configuration& probe,
                               const std::vector<double>& readings);

private:
    Lag d_lag;
    int d_hold;
    std::deque<Configuration> d_probes; //!< the newest last; the first is being read
    std::uint64_t d_added = 0;
    Configuration d_held;
    int d_ticks = 0;                           //!< for which that has been read
    std::vector<std::vector<double>> d_levels; //!< from the reading before those on
};

} // namespace gr::irs::model
