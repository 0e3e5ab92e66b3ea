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

//! The change of the level in dB, from the powers of some probes at `first` and when they
//! were measured again at `last`. Nothing if either sum is 0. A change that matters, and
//! that noise does not explain, is added to `warnings`.
std::optional<double> check_drift(const std::vector<double>& first,
                                  const std::vector<double>& last,
                                  std::vector<std::string>& warnings);

//! Whether the answer is predicted to be so near the noise that it takes more readings
//! than usual to measure.
bool is_near_noise(const Result& result);

} // namespace gr::irs
