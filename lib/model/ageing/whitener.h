// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>

namespace gr::irs::model {

/*!
 * Learns the filter that makes a series of residuals white: equation (3) of
 * docs/theory/tracking.md. Its taps add up to 0, so a constant level never gets through.
 */
class Whitener
{
public:
    static constexpr int length = 9;
    //! The newest first.
    using Series = std::array<double, length>;

    //! The first is 1. With no data, the filter subtracts the mean of the earlier values.
    Series taps() const;

    //! `variance` is that of the filter's output, so that a noisy time counts no more
    //! than a quiet one.
    void learn(const Series& residuals, double variance);

private:
    //! The newest difference of two residuals is forecast from so many before it.
    static constexpr int order = length - 2;

    // The normal equations of that forecast.
    std::array<double, 1UL * order* order> d_products = {};
    std::array<double, order> d_targets = {};
};

} // namespace gr::irs::model
