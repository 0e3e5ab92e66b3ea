// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "surface/channel.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace gr::irs {
namespace {

double brute_force_power(const Channel& channel,
                         const Surface& surface,
                         std::size_t element,
                         Complex sum)
{
    if (element == channel.paths.size()) {
        return std::norm(sum);
    }
    double best = 0.0;
    for (const Complex state : surface.states()) {
        best = std::max(
            best,
            brute_force_power(
                channel, surface, element + 1, sum + channel.paths[element] * state));
    }
    return best;
}

void assert_optimal(const Channel& channel, const Surface& surface)
{
    const double found = std::norm(field(channel, surface, optimum(channel, surface)));
    RC_ASSERT(found >=
              brute_force_power(channel, surface, 0, channel.direct) * (1 - 1e-9));
}

RC_GTEST_PROP(optimum,
              equals_brute_force_for_ideal_and_unequal_states,
              (std::uint64_t seed, bool direct, bool ideal))
{
    Random random(seed, Purpose::fading);
    const int elements = 1 + random.below(6);
    const int levels = 2 + random.below(5);
    Channel channel = { direct ? random.gaussian() : 0.0 };
    for (int n = 0; n < elements; ++n) {
        channel.paths.push_back(random.gaussian());
    }
    std::vector<Complex> states(ideal ? 0 : levels);
    for (Complex& state : states) {
        state = random.gaussian();
    }
    assert_optimal(channel, Surface(elements, levels, states));
}

RC_GTEST_PROP(optimum,
              equals_brute_force_amid_ties_dead_paths_and_states_in_a_line,
              (std::uint64_t seed))
{
    Random random(seed, Purpose::fading);
    const auto on_grid = [&] {
        return Complex(random.below(3) - 1.0, random.below(3) - 1.0);
    };
    const Channel channel = { on_grid(),
                              { on_grid(), on_grid(), on_grid(), on_grid(), on_grid() } };
    assert_optimal(channel, Surface(5, 5, { 0.0, 1.0, on_grid(), on_grid(), on_grid() }));
}

TEST(closest_point, turns_each_path_onto_the_direct_one)
{
    const Channel channel = { { 0, 1 }, { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } } };
    EXPECT_EQ(closest_point(channel, Surface(4, 4)), (Configuration{ 1, 0, 3, 2 }));
}

} // namespace
} // namespace gr::irs
