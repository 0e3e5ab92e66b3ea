// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/model/estimate.h"

namespace gr::irs::model {

//! Predictions of powers that the predictor had not seen.
struct Forecast {
    std::vector<std::size_t> rows = {};
    std::vector<double> powers = {};
    //! Folds that are each fitted to the others' rows agree more often than independent
    //! ones. This is the factor on the variance of their correlation.
    double dependence = 1.0;
};

//! Fits to four fifths of the powers and predicts the rest, in turn, until some 200 are
//! predicted. A negative power is neither fitted nor predicted.
Forecast forecast_held_out(ProbeMatrix& matrix,
                           const std::vector<float>& powers,
                           const std::vector<Complex>& states,
                           const FitOptions& options);

//! Predicts each power, up to scale, by phase estimation on those before it.
Forecast forecast_in_order(const Log& log, const std::vector<float>& powers);

//! Share of the variance of the powers that the forecast explains, at least 0.
double explained(const Forecast& forecast, const std::vector<float>& powers);

//! How often pure noise or drift would follow a forecast this closely.
double chance(const Forecast& forecast, const std::vector<float>& powers);

//! Each of the two forecasts may pass pure noise for an effect this often.
constexpr double false_alarm_rate = 0.002;

} // namespace gr::irs::model
