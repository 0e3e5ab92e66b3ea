// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"
#include "assess/mean_powers.h"

#include <bitset>

namespace gr::irs {

/*!
 * Tells a lost beam from a weaker signal. A fall in the link's power only raises the
 * question; it is answered by how far the beam still beats random probes, which neither
 * the transmitter's power nor a shadow changes.
 */
class LinkWatch
{
public:
    //! `aimed` is the result that the beam came from.
    LinkWatch(Objective objective, const Result& aimed);

    //! Takes the powers of a probe near the beam. False if they fell too suddenly to
    //! learn from.
    bool take(const std::vector<double>& powers);
    //! Takes those of a random probe.
    void take_random(const std::vector<double>& powers);

    //! Most of the last readings were low, for longer than a walker's fade lasts.
    bool fallen() const { return d_low.count() >= low_readings; }
    //! The last readings were as strong as ever.
    bool back() const { return d_good_in_a_row >= good_readings; }

    //! The beam was found elsewhere, with these powers. They are the usual ones from now
    //! on.
    void start_from(const std::vector<double>& powers);

    //! Forgets the readings so far.
    void begin_test();
    bool test_is_over() const;
    enum class Finding {
        holds,   //!< the beam's present power is the usual one from now on
        unclear, //!< the direct path may be against it for the moment
        lost,
    };
    Finding end_test();

    double usual_db() const { return d_usual_db; }
    //! The latest that was measured under random probes.
    double mean_power() const { return d_mean_power; }

private:
    static constexpr std::size_t low_readings = 20;
    static constexpr int good_readings = 3;

    Objective d_objective;
    double d_mean_power;
    double d_gain_db;
    double d_least_gain_db;       //!< that passes the test
    double d_level_db;            //!< the link's, smoothed
    double d_usual_db;            //!< the highest of that since the last test
    std::vector<double> d_latest; //!< each power as it was last read, or NaN
    std::bitset<24> d_low;
    int d_good_in_a_row = 0;
    int d_unclear_tests = 0; //!< since the power was last as usual
    bool d_testing = false;
    MeanPowers d_beam;
    MeanPowers d_random;
};

} // namespace gr::irs
