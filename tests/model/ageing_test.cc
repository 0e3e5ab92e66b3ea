// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/ageing/ageing_belief.h"
#include "support/plain_ageing_belief.h"

#include <gtest/gtest.h>

namespace gr::irs {
namespace {

//! The largest difference of any path, over the direct path's size.
double gap_between(const Channel& fast, const Channel& plain)
{
    double gap = std::abs(fast.direct - plain.direct);
    for (std::size_t n = 0; n < plain.paths.size(); ++n) {
        gap = std::max(gap, std::abs(fast.paths[n] - plain.paths[n]));
    }
    return gap / std::abs(plain.direct);
}

//! Twelve elements stand still, turn, lose readings, and meet steps in the level and the
//! noise.
void expect_twins_agree(const std::optional<Grid>& grid)
{
    const Surface surface(12, 4);
    Random random(1, Purpose::fading);
    Channel truth = { 6.0 };
    Model fitted = { 6.0, {}, surface.states() };
    std::vector<std::array<int, 2>> places;
    for (int n = 0; n < surface.elements(); ++n) {
        truth.paths.push_back(3.0 * random.gaussian());
        fitted.paths.push_back(truth.paths[n] + 0.2 * random.gaussian());
        fitted.variances.push_back(0.04);
        fitted.pseudo_variances.push_back(std::polar(0.02, 1.0 * n));
        if (grid) {
            places.push_back({ grid->place(n).column, grid->place(n).row });
        }
    }
    model::AgeingBelief fast(fitted, grid);
    PlainAgeingBelief plain(fitted, places);
    const Channel first = plain.channel(3);
    for (int probe = 0; probe < 200; ++probe) {
        for (int n = 0; probe >= 80 && n < surface.elements(); ++n) {
            truth.paths[n] *= std::polar(1.0, 0.05 + (grid ? 0.004 * places[n][0] : 0));
        }
        Configuration configuration = optimum(plain.channel(1), surface);
        configuration[random.below(12)] = random.below(4);
        const double level = probe % 37 == 36 ? NAN : probe >= 60 ? 0.1 : 1;
        const double power =
            level * std::norm(field(truth, surface, configuration) +
                              (probe < 130 ? 0.1 : 5.0) * random.gaussian());
        if (probe == 160) {
            fast.expect_movement();
            plain.expect_movement();
        }
        fast.update(configuration, power);
        plain.update(configuration, power);
        // The finite differences are good to about 1e-10, and the filter amplifies that.
        ASSERT_LT(gap_between(fast.channel(3), plain.channel(3)), 1e-6) << probe;
    }
    EXPECT_GT(gap_between(first, plain.channel(3)), 0.5);
    EXPECT_GT(plain.level_steps, 0);
    EXPECT_GT(plain.surprises, 0);
}

TEST(ageing_belief, equals_its_plain_twin_on_a_grid) { expect_twins_agree(Grid(12, 4)); }

TEST(ageing_belief, equals_its_plain_twin_on_panels_and_on_a_line)
{
    expect_twins_agree(Grid(12, 3, { 1, 2 }));
    expect_twins_agree(Grid(12, 12));
}

TEST(ageing_belief, equals_its_plain_twin_with_no_grid) { expect_twins_agree({}); }

TEST(path_belief, draws_errors_with_its_variance_and_pseudo_variance)
{
    constexpr int draws = 20000;
    const model::PathBelief path = { 5.0, 2.0, { -0.6, 1.2 } };
    Random random(1, Purpose::method);
    double variance = 0;
    Complex pseudo = 0;
    for (int i = 0; i < draws; ++i) {
        const Complex error = path.draw_error(random);
        variance += std::norm(error) / draws;
        pseudo += error * error / (1.0 * draws);
    }
    // Each mean has a standard error of about 0.02.
    EXPECT_NEAR(variance, path.variance, 0.1);
    EXPECT_LT(std::abs(pseudo - path.pseudo), 0.1);
}

} // namespace
} // namespace gr::irs
