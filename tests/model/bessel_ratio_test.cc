// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/bessel_ratio.h"

#include <boost/math/special_functions/bessel.hpp>
#include <gtest/gtest.h>

namespace gr::irs::model {
namespace {

struct Exact {
    double value, complement, slope;
};

//! I₀ overflows a double near κ = 700. Well before that, the asymptotic series is exact.
Exact exact_ratio(double x)
{
    if (x > 500) {
        const double complement = 1 / (2 * x) + 1 / (8 * x * x) + 1 / (8 * x * x * x);
        return { 1 - complement, complement, 1 / (2 * x * x) + 1 / (4 * x * x * x) };
    }
    const double value =
        boost::math::cyl_bessel_i(1, x) / boost::math::cyl_bessel_i(0, x);
    return { value, 1 - value, 1 - value / x - value * value };
}

TEST(bessel_ratio, agrees_with_boost_over_twelve_decades)
{
    Exact worst = {};
    for (int step = -600; step <= 600; ++step) {
        const float x = std::pow(10.0, step / 100.0);
        const BesselRatio ratio(x);
        const Exact exact = exact_ratio(x);
        const auto note = [](double& error, const Lanes& found, double wanted) {
            error = std::max(error, std::abs(sum(found) / lane_count / wanted - 1));
        };
        note(worst.value, ratio.value, exact.value);
        note(worst.complement, ratio.complement, exact.complement);
        note(worst.slope, ratio.slope, exact.slope);
    }
    EXPECT_LT(worst.value, 0.002);
    EXPECT_LT(worst.complement, 0.015);
    EXPECT_LT(worst.slope, 0.65);
}

TEST(bessel_ratio, has_the_right_limits)
{
    EXPECT_EQ(sum(BesselRatio(0.0F).value), 0.0);
    EXPECT_EQ(sum(BesselRatio(0.0F).slope), 0.5 * lane_count);
    EXPECT_NEAR(sum(BesselRatio(INFINITY).value), lane_count, 1e-5);
    EXPECT_NEAR(sum(BesselRatio(INFINITY).complement), 0.0, 1e-6);
}

} // namespace
} // namespace gr::irs::model
