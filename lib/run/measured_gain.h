// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"

namespace gr::irs {

//! What the applied configuration measured, over the probes' means.
struct MeasuredGain {
    std::optional<double> gain_db = {}; //!< of the objective
    //! What the check of the beam compares. A null's depth varies by many dB from one
    //! reading to the next, so with others served these leave the nulls out, and a null
    //! alone is held to half its predicted depth.
    double checked_db = 0.0;
    std::optional<double> expected_db = {};
    double error_db = 0.0; //!< standard error of `checked_db`, where that is near 0
};

//! From the median of each power over `repeats`, in which NaN was missed. Fills in
//! PowerResult::gain_db, and warns of a null that is far shallower than predicted.
MeasuredGain measure_gain(const Objective& objective,
                          const std::vector<std::vector<double>>& repeats,
                          Result& result);

} // namespace gr::irs
