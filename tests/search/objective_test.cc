// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "support/expect.h"
#include "support/hidden_channel.h"

#include <rapidcheck/gtest.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using Powers = std::vector<double>;

SearchSettings
settings_for(const char* objective, int receivers, std::vector<int> nulls = {})
{
    SearchSettings settings;
    settings.objective = objective;
    settings.receivers = receivers;
    settings.nulls = std::move(nulls);
    return settings;
}

std::vector<Channel>
random_channels(const Surface& surface, int count, std::uint64_t seed)
{
    std::vector<Channel> channels;
    channels.reserve(count);
    for (int i = 0; i < count; ++i) {
        channels.push_back(HiddenChannel(surface, 0.4 * i, 0, 100 * seed + i).channel);
    }
    return channels;
}

Powers powers_of(const std::vector<Channel>& channels,
                 const Surface& surface,
                 const Configuration& configuration)
{
    Powers powers;
    for (const Channel& channel : channels) {
        powers.push_back(std::norm(field(channel, surface, configuration)));
    }
    return powers;
}

double mean_power(const Channel& channel)
{
    double mean = std::norm(channel.direct);
    for (const Complex path : channel.paths) {
        mean += std::norm(path);
    }
    return mean;
}

TEST(objective, scores_as_its_name_says)
{
    const Powers powers = { 1.0, 4.0, 16.0 };
    EXPECT_DOUBLE_EQ(Objective(settings_for("min", 3)).score(powers), 1.0);
    EXPECT_DOUBLE_EQ(Objective(settings_for("sum", 3)).score(powers), 7.0);
    EXPECT_NEAR(Objective(settings_for("rate", 3)).score(powers), 4.0, 1e-12);
    EXPECT_DOUBLE_EQ(Objective(settings_for("min", 3, { 0 })).score(powers), 4.0);
    EXPECT_DOUBLE_EQ(Objective(settings_for("sum", 3, { 1, 2 })).score(powers), 0.1);
    EXPECT_DOUBLE_EQ(Objective(settings_for("min", 1, { 0 })).score({ 4.0 }), 0.25);
}

TEST(objective, takes_offsets_and_weights_by_receiver)
{
    SearchSettings settings = settings_for("min", 2);
    settings.bands = 2;
    settings.offsets_db = { 20, 0 };
    const Powers powers = { 1.0, 2.0, 30.0, 50.0 };
    EXPECT_DOUBLE_EQ(Objective(settings).score(powers), 30.0);
    settings.weights = { 10, 1 };
    EXPECT_DOUBLE_EQ(Objective(settings).score(powers), 10.0);
    settings.objective = "sum";
    settings.weights = { 3, 1 };
    EXPECT_DOUBLE_EQ(Objective(settings).score(powers), (3 * 300.0 + 80.0) / 8);
    settings.weights = { 0, 1 };
    EXPECT_DOUBLE_EQ(Objective(settings).score(powers), 40.0);
    settings.weights = { 0, 1, 0, 1 };
    EXPECT_DOUBLE_EQ(Objective(settings).score(powers), 125.0);
}

TEST(objective, refuses_what_makes_none)
{
    EXPECT_REFUSED(Objective(settings_for("max", 2)), "expected one of min, sum, rate");
    EXPECT_REFUSED(Objective(settings_for("min", 2, { 2 })), "no receiver 2 to null");
    EXPECT_REFUSED(Objective(settings_for("min", 65)), "receivers is 65");
    SearchSettings settings = settings_for("min", 2);
    settings.weights = { 1 };
    EXPECT_REFUSED(Objective{ settings }, "number of weights is 1");
    settings.weights = { 0, 0 };
    EXPECT_REFUSED(Objective{ settings }, "no receiver counts");
    settings.weights = { 1, -1 };
    EXPECT_REFUSED(Objective{ settings }, "weight");
}

RC_GTEST_PROP(objective, has_the_slopes_of_its_score, (std::uint64_t seed, bool nulls))
{
    Random random(seed, Purpose::noise);
    SearchSettings settings = settings_for(objectives()[random.below(3)].name, 3);
    settings.nulls.assign(nulls ? 1 : 0, 1);
    settings.weights = { 1, 2, 0.5 };
    settings.offsets_db = { 1, -2, 0 };
    const Objective objective = Objective(settings).softened(8);
    const Powers powers = { 1 + random.uniform(), 1 + random.uniform(), 1.5 };
    for (int i = 0; i < 3; ++i) {
        Powers nudged = powers;
        nudged[i] += 1e-7;
        const double slope =
            std::log(objective.score(nudged) / objective.score(powers)) / 1e-7;
        RC_ASSERT(std::abs(objective.slopes(powers)[i] - slope) < 1e-4);
    }
}

struct Case {
    const char* objective;
    int receivers;
    std::vector<int> nulls;
    //! The same objective, written out. `floors` are a thousandth of the mean powers.
    double (*score)(const Powers& p, const Powers& floors);
};

const Case cases[] = {
    { "min",
      4,
      {},
      [](const Powers& p, const Powers&) {
          return *std::min_element(p.begin(), p.end());
      } },
    { "sum", 3, {}, [](const Powers& p, const Powers&) { return p[0] + p[1] + p[2]; } },
    { "rate",
      3,
      {},
      [](const Powers& p, const Powers&) { return std::cbrt(p[0] * p[1] * p[2]); } },
    { "min",
      2,
      { 1 },
      [](const Powers& p, const Powers& f) { return p[0] / (p[1] + f[1]); } },
    { "min",
      4,
      { 0, 2 },
      [](const Powers& p, const Powers& f) {
          return std::min(p[1], p[3]) / (p[0] + f[0] + p[2] + f[2]);
      } },
    { "min",
      1,
      { 0 },
      [](const Powers& p, const Powers& f) { return 1 / (p[0] + f[0]); } },
};

double loss_against_brute_force_db(const Case& each, const Surface& surface, int seed)
{
    const auto channels = random_channels(surface, each.receivers, seed);
    Powers floors;
    for (const Channel& channel : channels) {
        floors.push_back(1e-3 * mean_power(channel));
    }
    const auto score = [&](const Configuration& configuration) {
        return each.score(powers_of(channels, surface, configuration), floors);
    };
    double best = 0.0;
    Configuration configuration(surface.elements());
    for (int n = 0; n < surface.elements();) {
        best = std::max(best, score(configuration));
        for (n = 0; n < surface.elements() && ++configuration[n] == surface.levels();
             ++n) {
            configuration[n] = 0;
        }
    }
    const Objective objective(settings_for(each.objective, each.receivers, each.nulls));
    return to_db(best / score(objective.best(channels, surface)));
}

TEST(objective, finds_what_brute_force_does_on_small_surfaces)
{
    SKIP_IF_SLOWED();
    const Surface surfaces[] = { { 14, 2 }, { 7, 4 }, { 1, 8 }, { 3, 16 } };
    for (const Case& each : cases) {
        int missed = 0;
        for (const Surface& surface : surfaces) {
            for (int seed = 0; seed < 5; ++seed) {
                const double loss_db = loss_against_brute_force_db(each, surface, seed);
                EXPECT_LT(loss_db, 0.5) << each.objective << each.nulls.size() << " on "
                                        << surface.elements();
                missed += loss_db > 1e-9 ? 1 : 0;
            }
        }
        // A lone null has many configurations below -40 dB, which score almost alike.
        EXPECT_LE(missed, each.receivers == 1 ? 2 : 0)
            << each.objective << " with nulls: " << each.nulls.size();
    }
}

TEST(objective, nulls_a_large_surface_for_little_of_the_served_power)
{
    const Surface surface(256, 2);
    for (int seed = 0; seed < 4; ++seed) {
        const auto channels = random_channels(surface, 2, seed);
        const Objective objective(settings_for("min", 2, { 1 }));
        const Powers powers =
            powers_of(channels, surface, objective.best(channels, surface));
        const double alone =
            powers_of(channels, surface, optimum(channels[0], surface))[0];
        EXPECT_LT(to_db(alone / powers[0]), 0.6);
        EXPECT_LT(to_db(powers[1] / mean_power(channels[1])), -40);
    }
}

TEST(objective, bears_channels_that_are_zero_or_extreme)
{
    const Surface surface(8, 2);
    for (const ObjectiveEntry& entry : objectives()) {
        for (const double scale : { 0.0, 1e-45, 1e45 }) {
            auto channels = random_channels(surface, 3, 1);
            for (Complex& path : channels[0].paths) {
                path *= scale;
            }
            for (const std::vector<int>& nulls : { std::vector<int>{}, { 0 } }) {
                const Objective objective(settings_for(entry.name, 3, nulls));
                const Configuration best = objective.best(channels, surface);
                surface.check(best);
                EXPECT_TRUE(std::isfinite(objective.score_on(channels, surface, best)));
            }
        }
    }
}

} // namespace
} // namespace gr::irs
