// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "support/expect.h"
#include "surface/channel.h"

#include <gnuradio/irs/search.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

namespace gr::irs {
namespace {

Result run(const std::string& method,
           SearchSettings settings,
           const std::function<double(const Configuration&)>& measure)
{
    settings.method = method;
    Search search(settings);
    while (const auto probe = search.ask()) {
        search.tell(*probe, measure(*probe));
    }
    EXPECT_TRUE(search.done());
    return search.best();
}

SearchSettings grid(int rows, int columns, int levels, std::uint64_t probes)
{
    SearchSettings settings = { rows * columns, levels, probes };
    settings.columns = columns;
    return settings;
}

TEST(greedy, ends_where_no_single_change_gains)
{
    for (const int levels : { 2, 3, 8 }) {
        Random random(levels, Purpose::fading);
        Channel channel = { random.gaussian(), std::vector<Complex>(12) };
        std::generate(channel.paths.begin(), channel.paths.end(), [&] {
            return random.gaussian();
        });
        const Surface surface(12, levels);
        const auto power = [&](const Configuration& c) {
            return std::norm(field(channel, surface, c));
        };
        const Result result = run("greedy", { 12, levels, 1500 }, power);
        EXPECT_TRUE(result.effect);
        for (int change = 0; change < 12 * levels; ++change) {
            Configuration other = result.configuration;
            other[change / levels] = change % levels;
            EXPECT_LE(power(other), power(result.configuration));
        }
    }
}

TEST(baselines, leave_out_markers_wherever_they_fall)
{
    Channel channel = { 2.0 };
    for (int n = 0; n < 36; ++n) {
        const int row = n / 6;
        channel.paths.push_back(std::polar(1.0, 0.9 * (n % 6) - 0.4 * row));
    }
    const Surface surface(36, 4);
    const auto power = [&](const Configuration& c) {
        return std::norm(field(channel, surface, c));
    };
    for (const char* const method : { "greedy", "beams" }) {
        const Result clean = run(method, grid(6, 6, 4, 400), power);
        for (int first = 0; first < 20; ++first) {
            int count = 0;
            const Result result =
                run(method, grid(6, 6, 4, 400), [&](const Configuration& c) {
                    return count++ % 20 == first ? 1e9 : power(c);
                });
            EXPECT_TRUE(result.effect) << method << first;
            // The marker may hide the best candidate, and the next is within 1 dB.
            EXPECT_GT(power(result.configuration),
                      from_db(-1) * power(clean.configuration));
            EXPECT_LT(result.mean_power, power(result.configuration) / 4);
            EXPECT_THAT(result.warnings,
                        testing::Contains(testing::HasSubstr("20 of 400 readings")));
        }
    }
}

TEST(beams, finds_a_plane_wave_from_any_direction_on_any_grid)
{
    Random random(1, Purpose::fading);
    for (const auto& shape : { std::pair(8, 8), { 1, 32 }, { 32, 1 }, { 3, 10 } }) {
        for (int trial = 0; trial < 20; ++trial) {
            const int levels = trial % 2 == 0 ? 2 : 4;
            const SearchSettings settings = grid(shape.first, shape.second, levels, 300);
            const double across = 2 * pi * random.uniform();
            const double down = 2 * pi * random.uniform();
            Channel channel;
            for (int n = 0; n < settings.elements; ++n) {
                const int row = n / settings.columns;
                channel.paths.push_back(
                    std::polar(1.0, across * (n % settings.columns) + down * row));
            }
            const Surface surface(settings.elements, levels);
            const auto power = [&](const Configuration& c) {
                return std::norm(field(channel, surface, c));
            };
            const Result result = run("beams", settings, power);
            // Half a step off in both directions costs 1.8 dB, and rounding to states
            // more.
            EXPECT_LT(
                to_db(power(optimum(channel, surface)) / power(result.configuration)), 3);
            EXPECT_TRUE(result.effect);
        }
    }
}

TEST(baselines, take_neither_noise_nor_drift_for_an_effect)
{
    SKIP_IF_SLOWED();
    for (const char* method : { "greedy", "beams" }) {
        for (const double drift : { 0.0, 1.0 }) {
            Random random(1, Purpose::noise);
            int claims = 0;
            for (int trial = 0; trial < 2000; ++trial) {
                double level = 0;
                claims += run(method, grid(4, 4, 2, 30), [&](const Configuration&) {
                              return (level += drift) + std::norm(random.gaussian());
                          }).effect;
            }
            EXPECT_LE(claims, 26) << method; // 15 expected, with a deviation of 4
        }
    }
}

TEST(baselines, claim_nothing_before_their_test)
{
    Search search({ 4, 2, 100, "greedy" });
    search.tell(*search.ask(), 1.0);
    EXPECT_FALSE(search.best().effect);
    EXPECT_EQ(search.best().warnings.size(), 1U);
}

} // namespace
} // namespace gr::irs
