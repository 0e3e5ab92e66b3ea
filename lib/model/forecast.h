// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/posterior.h"

namespace gr::irs::model {

//! Predictions of powers that the predictor had not seen.
struct Forecast {
    static constexpr std::size_t most_folds = 5;

    std::vector<std::size_t> rows = {};
    std::vector<double> powers = {};
    std::size_t folds = 0;  //!< fifths that were held out
    double explained = 0.0; //!< share of the variance of those rows' powers, at least 0
    std::optional<Posterior>
        closest = {}; //!< of the folds' fits, the one with the least error
};

//! Fits to four fifths of the powers and predicts the rest, one fifth after the other,
//! until the explained share is plain to see. A negative power is neither fitted nor
//! predicted.
Forecast forecast_held_out(ProbeMatrix matrix,
                           const std::vector<float>& powers,
                           const std::vector<Complex>& states,
                           FitOptions options);

} // namespace gr::irs::model
