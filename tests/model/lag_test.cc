// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "model/lag.h"
#include "support/lagging_meter.h"

#include <Eigen/Dense>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace gr::irs::model {
namespace {

//! The plain twin of the Kalman filter: the readings are one Gaussian vector, a matrix
//! times the probes' levels and the noises.
double dense_log_likelihood(const Lag& lag,
                            const Eigen::VectorXd& levels,
                            const std::vector<bool>& fresh,
                            const LagVariances& variances)
{
    const Eigen::Index rows = levels.size();
    const int delay = lag.delay;
    const double fraction = lag.delay - delay;
    // Unit Gaussians: what was held before, then a level and a noise for each row.
    Eigen::RowVectorXd state = Eigen::RowVectorXd::Zero(1 + 2 * rows);
    state[0] = 2 * std::sqrt(variances.level + variances.noise);
    Eigen::RowVectorXd level = state;
    Eigen::MatrixXd readings(rows, state.size());
    for (Eigen::Index t = 0; t < rows; ++t) {
        const Eigen::RowVectorXd before = level;
        if (t >= delay && fresh[t - delay]) {
            level.setZero()[1 + 2 * t] = std::sqrt(variances.level);
        }
        state = (1 - lag.weight) * state +
                lag.weight * ((1 - fraction) * level + fraction * before);
        state[2 + 2 * t] = lag.weight * std::sqrt(variances.noise);
        readings.row(t) = state;
    }
    const Eigen::MatrixXd covariance =
        readings * readings.transpose() +
        variances.rounding * Eigen::MatrixXd::Identity(rows, rows);
    return -0.5 * (levels.dot(covariance.ldlt().solve(levels)) +
                   std::log(covariance.determinant()));
}

RC_GTEST_PROP(lag, has_the_likelihood_of_a_dense_gaussian, (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const Lag lag = { 4 * random.uniform(), 0.05 + 0.95 * random.uniform() };
    Eigen::VectorXd levels(20);
    std::vector<bool> fresh;
    for (double& level : levels) {
        level = random.uniform() - 0.5; // within the filter's limit on outliers
        fresh.push_back(random.below(2) == 0);
    }
    const LagVariances variances = { 9.0, 0.5, 0.3 };
    const double fast =
        log_likelihood_of(lag, { levels.begin(), levels.end() }, fresh, variances);
    RC_ASSERT(std::abs(fast - dense_log_likelihood(lag, levels, fresh, variances)) <
              1e-8);
}

RC_GTEST_PROP(aligner,
              gives_back_the_powers_that_a_meter_without_noise_was_given,
              (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const Lag lag = { 0.5 * random.below(9),
                      random.below(2) == 0 ? 1.0 : 0.1 + 0.8 * random.uniform(),
                      random.below(2) == 0,
                      1 + static_cast<int>(random.below(3)) };
    const int hold = best_hold(lag, true);
    LaggingMeter meter = { lag };
    Aligner aligner(lag, hold);
    int given = 0;
    for (int t = 0; t < 30 * hold; ++t) {
        const Configuration probe = { static_cast<std::uint8_t>(t / hold * 37 % 101) };
        const auto aligned = aligner.add(probe, { meter.read(1.0 + probe[0]) });
        if (aligned && aligned->index > 0) {
            RC_ASSERT(aligned->configuration[0] == aligned->index / hold * 37 % 101);
            RC_ASSERT(std::abs(aligned->powers[0] - (1.0 + aligned->configuration[0])) <
                      1e-6);
            ++given;
        }
    }
    RC_ASSERT(given >= 25);
}

} // namespace
} // namespace gr::irs::model
