// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::irs {

struct Interval {
    double low_s = 0.0;
    double high_s = 0.0;

    double width_s() const { return high_s - low_s; }
    double middle_s() const { return (low_s + high_s) / 2; }
    Interval shifted(double by_s) const { return { low_s + by_s, high_s + by_s }; }
    Interval widened(double by_s) const { return { low_s - by_s, high_s + by_s }; }
};

//! The likelihood of each delay on a grid, against that of steps which have nothing to do
//! with the switches.
class DelayOdds
{
public:
    //! Delays that are expected, with their prior probability. The rest is spread evenly.
    struct Expected {
        Interval delay;
        double probability;
    };

    struct Peak {
        Interval delay;  //!< those near the best that the steps do not rule out
        double evidence; //!< the log of the Bayes factor for steps at any delay
        //! The probability that the delay is another peak's, or that there are no steps.
        double p_wrong;
        //! Given that there are steps, the probability of the first expected delay.
        double as_expected;
    };

    DelayOdds(Interval range, double cell_s);

    double first_s() const { return d_first_s; }
    //! To be multiplied by one switch's likelihood ratios; call it anew for each.
    std::vector<double>& likelihoods();

    //! Peaks are about `period_s` apart.
    Peak peak(double period_s, const std::vector<Expected>& expected = {});

    //! The log of the largest likelihood among `delays`.
    double best_in(Interval delays);

private:
    void take_logs();
    double delay_s(std::size_t j) const { return d_first_s + j * d_cell_s; }
    bool holds(const Interval& delays, std::size_t j) const;

    double d_first_s;
    double d_cell_s;
    std::vector<double> d_products; //!< of the last few switches, which saves logarithms
    int d_factors = 0;
    std::vector<double> d_logs;
};

} // namespace gr::irs
