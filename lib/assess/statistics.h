// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/forecast.h"
#include "model/observation.h"
#include "model/series.h"

namespace gr::irs {

using model::LogView;
using model::Patterns;
using model::Series;

//! Fisher's F test: how often a variance would exceed that of the noise by this much, if
//! both were estimates of the same. 1 if either has no degree of freedom.
double f_test(double variance, double freedom, double noise, double noise_freedom);

//! From 0 to the number of values. Equal values share their rank.
Series ranks_of(const Series& values);

//! Ranks, spread as exponentially as the power of noise is, so that an outlier counts no
//! more than a large value.
Series rank_scores(const Series& values);

//! The powers in dB, in which a drifting gain is additive, each less the straight line
//! through those around it.
Series levels_without_drift(const LogView& log);

//! How often pure noise or drift would follow a forecast of `powers` this closely.
double p_of_forecast(const model::Forecast& forecast, const Series& powers);

//! Forecasts each power from those before it by phase estimation, and gives the same
//! p-value. Each power is taken to belong to the probe `shift` rows before its own.
double p_in_order(const LogView& log, int shift = 0);

//! A one-way analysis of variance.
struct VarianceTable {
    //! `groups` numbers the group of each value, from 0 and without gaps.
    VarianceTable(const Series& values, const std::vector<std::size_t>& groups);

    Series means = {};
    Series counts = {};
    double between = 0.0; //!< mean square
    double between_freedom = 0.0;
    double within = 0.0; //!< mean square
    double within_freedom = 0.0;
};

} // namespace gr::irs
