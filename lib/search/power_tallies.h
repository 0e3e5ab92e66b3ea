// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/power_evidence.h"

namespace gr::irs {

//! A tally for each of several powers.
class PowerTallies
{
public:
    explicit PowerTallies(const Task& task);

    //! Returns its powers, with each that was missed replaced by its mean so far. One
    //! that was never read stays NaN.
    const std::vector<double>& add(const Observation& observation);

    //! Each element takes the state that `csm` gives it for most of the served powers.
    Configuration majority_vote() const;

    //! Fills in Result::powers, and returns PowerEvidence::chance().
    double describe(Result& result) const;

private:
    const Task& d_task;
    std::vector<Tally> d_tallies;
    std::vector<double> d_filled;
};

} // namespace gr::irs
