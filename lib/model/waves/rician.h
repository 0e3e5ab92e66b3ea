// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::irs::model {

// The power of a steady field of length `field` plus complex Gaussian noise of power
// `variance`. Its root is `amplitude`.

//! The log of the power's density. It takes log I₀ to within 0.04.
inline double rician_log_density(double amplitude, double field, double variance)
{
    const double x = 2 * amplitude * field / variance;
    const double scale = variance * std::sqrt(std::sqrt(1 + 1.4 * x * x));
    return std::sqrt(x * x + 0.835 * 0.835) - 0.835 - std::log(scale) -
           (amplitude * amplitude + field * field) / variance;
}

//! The expected part of the noisy field that lies along the steady one: the amplitude
//! times I₁/I₀, which it takes to within 0.05.
inline double rician_along(double amplitude, double field, double variance)
{
    const double x = 2 * amplitude * field / variance;
    return amplitude * x / (0.5 + std::sqrt(x * x + 2.0));
}

//! The log density of an outlier, which has nothing to do with its probe and may be of
//! any size near `typical` or far from it.
inline double outlier_log_density(double power, double typical)
{
    return -std::log(typical) - 2 * std::log1p(power / typical);
}

} // namespace gr::irs::model
