// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/plain_solver.h"
#include "model/solver.h"
#include "support/hidden_channel.h"

#include <gtest/gtest.h>

namespace gr::irs::model {
namespace {

struct Case {
    const char* name;
    int levels;
    double direct;
    double noise;
    int samples;
    int outlier_every; //!< 0: never
};

class fast_solver : public testing::TestWithParam<Case>
{
};

TEST_P(fast_solver, ends_where_the_plain_one_does)
{
    constexpr int elements = 16;
    constexpr int probes = 301; // which leaves the last block of lanes part empty
    const Case& given = GetParam();
    HiddenChannel hidden({ elements, given.levels }, given.direct, given.noise);
    hidden.samples = given.samples;
    std::vector<std::uint8_t> states;
    std::vector<float> powers;
    Eigen::MatrixXcd responses(probes, elements);
    for (int t = 0; t < probes; ++t) {
        const Configuration probe =
            random_configuration(hidden.surface, Random(1, Purpose::probes, t));
        states.insert(states.end(), probe.begin(), probe.end());
        const bool outlier = given.outlier_every > 0 && t % given.outlier_every == 0;
        powers.push_back(hidden.measure(probe) + (outlier ? 12 : 0));
        for (int n = 0; n < elements; ++n) {
            responses(t, n) = hidden.surface.states()[probe[n]];
        }
    }

    // Both start from a rough guess, since there is more than one fixed point.
    Start start;
    start.noise = { 0.3, given.samples > 1 ? 0.5 * given.noise : 0.0 };
    start.highest_floor = 3 * start.noise.floor;
    start.spread = 1.3;
    start.centre = given.direct + 0.1;
    for (const Complex path : hidden.channel.paths) {
        start.paths.push_back(path * std::polar(1.0, -std::arg(hidden.channel.direct)) +
                              0.1 * hidden.random.gaussian());
    }
    PlainSolver solver(responses, powers, start);
    for (int iteration = 0; iteration < 300; ++iteration) {
        solver.iterate();
    }
    const Posterior plain = solver.posterior();

    for (const Instructions instructions :
         { Instructions::portable, fastest_instructions() }) {
        ProbeMatrix matrix(hidden.surface, states.data(), probes, instructions);
        FitOptions options;
        options.tolerance = 0.0;
        const Posterior fast =
            solve(matrix, powers, hidden.surface.states(), start, options);

        // Powers leave the phase of the whole channel open.
        Complex turn = std::conj(fast.centre) * plain.centre;
        for (int n = 0; n < elements; ++n) {
            turn += std::conj(fast.paths[n].mean) * plain.paths[n].mean;
        }
        turn /= std::abs(turn);
        // What is left is due to the approximations of R and of exp().
        for (int n = 0; n < elements; ++n) {
            const PathBelief& wanted = plain.paths[n];
            const PathBelief& found = fast.paths[n];
            EXPECT_LT(std::abs(turn * found.mean - wanted.mean),
                      0.05 * std::sqrt(wanted.variance));
            EXPECT_NEAR(found.variance / wanted.variance, 1.0, 0.02);
            EXPECT_LT(std::abs(turn * turn * found.pseudo - wanted.pseudo),
                      0.01 * wanted.variance);
        }
        EXPECT_LT(std::abs(turn * fast.centre - plain.centre), 0.005);
        EXPECT_NEAR(fast.path_variance / plain.path_variance, 1.0, 0.01);
        EXPECT_NEAR(fast.noise.variance / plain.noise.variance, 1.0, 0.02);
        EXPECT_NEAR(fast.noise.floor, plain.noise.floor, 0.002);
        EXPECT_NEAR(fast.noise.outlier_share / plain.noise.outlier_share, 1.0, 0.05);
    }
}

INSTANTIATE_TEST_SUITE_P(
    on,
    fast_solver,
    testing::Values(Case{ "noisy_single_samples", 8, 1.0, 1.0, 1, 0 },
                    Case{ "two_states", 2, 1.0, 0.1, 1, 0 },
                    Case{ "three_states", 3, 1.0, 0.01, 1, 0 },
                    Case{ "no_direct_path", 4, 0.01, 0.1, 1, 0 },
                    Case{ "a_noise_floor", 4, 0.7, 1.0, 20, 0 },
                    Case{ "outliers", 4, 1.0, 0.03, 1, 25 }),
    [](const auto& info) { return info.param.name; });

} // namespace
} // namespace gr::irs::model
