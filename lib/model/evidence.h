// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"

#include <optional>

namespace gr::irs::model {

//! Predictions of powers that the predictor had not seen.
struct Forecast {
    std::vector<std::size_t> rows = {};
    std::vector<double> powers = {};
    std::size_t folds = 0; //!< fifths held out so far
    std::optional<Posterior>
        closest = {}; //!< of their fits, the one with the least error
};

//! Fits to four fifths of the powers and predicts the rest, one fifth after the other,
//! until `forecast` holds `wanted` rows or all. A negative power is neither fitted nor
//! predicted.
void forecast_held_out(ProbeMatrix& matrix,
                       const std::vector<float>& powers,
                       const std::vector<Complex>& states,
                       const FitOptions& options,
                       std::size_t wanted,
                       Forecast& forecast);

//! Share of the variance of the powers that the forecast explains, at least 0.
double explained(const Forecast& forecast, const std::vector<float>& powers);

//! How often pure noise or drift would follow a forecast this closely.
double chance(const Forecast& forecast, const std::vector<float>& powers);

//! The same for a forecast by phase estimation, of each power from those before it. It
//! needs no fit and loses no measurement, but sees nothing without a direct path or
//! steering.
double chance_in_order(const LogView& log);

//! So many random probes show an effect that is not far below the noise, with a direct
//! path or without.
constexpr std::size_t plenty_of_probes(std::size_t elements) { return 6 * elements + 32; }

//! Each look at the data may pass pure noise for an effect this often.
constexpr double false_alarm_rate = 0.002;

} // namespace gr::irs::model
