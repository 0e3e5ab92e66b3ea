// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"

namespace gr::irs {

//! What measurements of an answer say of it.
struct Check {
    std::optional<double> gain_db = {}; //!< of the objective, over the probes' means
    bool failed = false;
    bool far_short = false; //!< of the predicted gain
};

//! Holds a result against `repeats` of its configuration, each with all powers and NaN
//! for a missed one. It fills in PowerResult::gain_db, adds warnings, and withdraws a
//! beam that fails. `clipped` says that some repeats read too low.
Check check_answer(const Objective& objective,
                   const std::vector<std::vector<double>>& repeats,
                   bool clipped,
                   Result& result);

//! Whether the answer is predicted to be so near the noise that it takes more readings
//! than usual to measure.
bool is_near_noise(const Result& result);

} // namespace gr::irs
