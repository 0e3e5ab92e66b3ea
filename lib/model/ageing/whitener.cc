// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/ageing/whitener.h"

#include <Eigen/Cholesky>

namespace gr::irs::model {
namespace {

constexpr double kept_per_reading = 0.99;
constexpr double prior_readings = 3.0;

} // namespace

Whitener::Series Whitener::taps() const
{
    using Matrix = Eigen::Matrix<double, order, order>;
    using Vector = Eigen::Matrix<double, order, 1>;
    Matrix products(d_products.data());
    Vector targets(d_targets.data());
    for (int k = 0; k < order; ++k) {
        products(k, k) += prior_readings;
        targets[k] -= prior_readings * (order - k) / (order + 1);
    }
    const Vector forecast = products.llt().solve(targets);
    Series taps = { 1.0, -1.0 };
    for (int k = 0; k < order; ++k) {
        taps[k + 1] -= forecast[k];
        taps[k + 2] += forecast[k];
    }
    return taps;
}

void Whitener::learn(const Series& residuals, double variance)
{
    const auto difference = [&](int k) { return residuals[k] - residuals[k + 1]; };
    for (int i = 0; i < order; ++i) {
        const double weighted = difference(i + 1) / variance;
        d_targets[i] = kept_per_reading * d_targets[i] + weighted * difference(0);
        for (int j = 0; j < order; ++j) {
            double& product = d_products[i * order + j];
            product = kept_per_reading * product + weighted * difference(j + 1);
        }
    }
}

} // namespace gr::irs::model
