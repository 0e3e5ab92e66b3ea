// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/prior.h"


#include <Eigen/LU>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace gr::irs::model {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

VectorXd reals_of(const Eigen::VectorXcd& x)
{
    return Eigen::Map<const VectorXd>(reinterpret_cast<const double*>(x.data()),
                                      2 * x.size());
}

RC_GTEST_PROP(prior, agrees_with_its_dense_covariance, (std::uint64_t seed))
{
    const int size = *rc::gen::inRange(1, 9);
    Random random(seed, Purpose::noise);
    const auto draw = [&] {
        return Eigen::VectorXcd::NullaryExpr(size, [&] { return random.gaussian(); })
            .eval();
    };

    MatrixXd covariance = 0.3 * MatrixXd::Identity(2 * size, 2 * size);
    std::vector<Component> components(*rc::gen::inRange(0, 6));
    for (Component& component : components) {
        const Eigen::VectorXcd values = draw();
        component.assign(values.begin(), values.end());
        covariance += reals_of(values).lazyProduct(reals_of(values).transpose());
    }
    Prior prior(VectorXd::Ones(size), components, 0.3, 0.3);
    const Eigen::VectorXcd x = draw();
    MatrixXd precision = covariance.inverse();
    RC_ASSERT((reals_of(prior.pull(x)) - precision * reals_of(x)).norm() < 1e-8);

    std::vector<Scores> scores(size);
    for (int n = 0; n < size; ++n) {
        scores[n].pseudo_information = random.gaussian();
        scores[n].information = std::abs(scores[n].pseudo_information) + 0.5F;
        const Complex pseudo = scores[n].pseudo_information;
        const double information = scores[n].information;
        precision(2 * n, 2 * n) += information + pseudo.real();
        precision(2 * n + 1, 2 * n + 1) += information - pseudo.real();
        precision(2 * n, 2 * n + 1) += pseudo.imag();
        precision(2 * n + 1, 2 * n) += pseudo.imag();
    }
    prior.combine(scores.data());
    covariance = precision.inverse();
    RC_ASSERT((reals_of(prior.times_covariance(x)) - covariance * reals_of(x)).norm() <
              1e-6);
    for (int n = 0; n < size; ++n) {
        const double both = covariance(2 * n, 2 * n) + covariance(2 * n + 1, 2 * n + 1);
        RC_ASSERT(std::abs(prior.variance()[n] - both / 2) < 1e-6);
    }
}

} // namespace
} // namespace gr::irs::model
