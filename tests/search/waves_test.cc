// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/propagation.h"
#include "support/expect.h"
#include "support/hidden_channel.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! A room whose rays are traced, which knows nothing of the prior.
HiddenChannel
in_room(const char* scene, const Surface& surface, int columns, std::uint64_t seed)
{
    HiddenChannel hidden(surface, 0.0, 1.0, seed);
    hidden.channel =
        Propagation(read_scene(scene), surface.elements(), columns, seed).channel();
    return hidden;
}

SearchSettings on_grid(const HiddenChannel& hidden,
                       int columns,
                       std::uint64_t probes,
                       const char* method = "adaptive")
{
    SearchSettings settings = hidden.settings(method, probes);
    settings.columns = columns;
    return settings;
}

TEST(waves, give_a_beam_from_few_probes_on_any_grid)
{
    const struct {
        const char* scene;
        int elements, columns, levels, probes;
        const char* method;
    } cases[] = {
        { "open", 256, 16, 2, 64, "adaptive" },
        { "blocked", 256, 16, 2, 64, "adaptive" },
        { "open", 200, 20, 3, 64, "adaptive" },
        { "open", 48, 48, 4, 40, "adaptive" },
        { "blocked", 48, 1, 8, 40, "adaptive" },
        { "open", 256, 16, 4, 96, "fit" },
    };
    for (const auto& c : cases) {
        SCOPED_TRACE(testing::Message()
                     << c.scene << " " << c.elements << " " << c.method);
        double loss_db = 0.0;
        for (int seed = 1; seed <= 6; ++seed) {
            HiddenChannel hidden =
                in_room(c.scene, { c.elements, c.levels }, c.columns, seed);
            const Result result =
                hidden.run(on_grid(hidden, c.columns, c.probes, c.method));
            loss_db += hidden.loss_db(result) / 6;
            EXPECT_TRUE(result.effect);
            EXPECT_EQ(result.explanation, "waves");
            EXPECT_NEAR(
                result.predicted_gain_db.value_or(0), hidden.gain_db(result), 2.0);
        }
        EXPECT_LT(loss_db, 1.0);
    }
}

TEST(waves, are_reported_with_their_directions_and_shares)
{
    HiddenChannel hidden({ 144, 4 }, 1.0, 0.01);
    for (int n = 0; n < 144; ++n) {
        const double x = n % 12 - 5.5;
        const double y = std::floor(n / 12.0) - 5.5;
        hidden.channel.paths[n] =
            (std::polar(0.8, 2 * pi * (0.21 * x - 0.1 * y + 0.004 * x * x)) +
             std::polar(0.6, 2 * pi * (-0.33 * x + 0.27 * y))) /
            12.0;
    }
    const Result result = hidden.run(on_grid(hidden, 12, 120));
    ASSERT_GE(result.waves.size(), 2U);
    EXPECT_NEAR(result.waves[0].tilt_x, 0.21, 0.005);
    EXPECT_NEAR(result.waves[0].tilt_y, -0.1, 0.005);
    EXPECT_NEAR(result.waves[0].bend_x, 0.004, 0.001);
    EXPECT_NEAR(result.waves[0].share, 0.64, 0.08);
    EXPECT_NEAR(result.waves[1].tilt_x, -0.33, 0.005);
    EXPECT_NEAR(result.waves[1].tilt_y, 0.27, 0.005);
    EXPECT_LT(hidden.loss_db(result), 0.2);
}

TEST(waves, cross_panels_that_are_out_of_phase)
{
    double loss_db = 0.0;
    for (int seed = 1; seed <= 6; ++seed) {
        HiddenChannel hidden = in_room("open", { 288, 2 }, 24, seed);
        const std::vector<Complex> by_row = hidden.channel.paths;
        for (int n = 0; n < 288; ++n) {
            const int panel = n / 144;
            hidden.channel.paths[n] = by_row[n % 144 / 12 * 24 + 12 * panel + n % 12] *
                                      std::polar(1.0, 1.0 * seed * panel);
        }
        SearchSettings settings = on_grid(hidden, 24, 100);
        settings.panel_columns = { 12, 12 };
        loss_db += hidden.loss_db(hidden.run(settings)) / 6;
    }
    EXPECT_LT(loss_db, 0.8);
}

TEST(waves, cost_nothing_where_the_elements_are_independent)
{
    SKIP_IF_SLOWED();
    for (const char* method : { "fit", "adaptive" }) {
        double cost_db = 0.0;
        int fooled = 0;
        for (int seed = 1; seed <= 16; ++seed) {
            HiddenChannel hidden({ 64, 4 }, 1.0, 0.1, seed);
            HiddenChannel twin = hidden;
            SearchSettings settings = on_grid(hidden, 8, 320, method);
            const Result result = hidden.run(settings);
            fooled += result.explanation != "independent";
            settings.waves = false;
            const Result without = twin.run(settings);
            EXPECT_EQ(without.explanation, "");
            cost_db += (hidden.loss_db(result) - hidden.loss_db(without)) / 16;
        }
        EXPECT_LT(cost_db, 0.1) << method;
        EXPECT_LE(fooled, 1) << method;
    }
}

TEST(waves, let_a_search_stop_early_and_near_its_target)
{
    SKIP_IF_SLOWED();
    double loss_db = 0.0;
    for (int seed = 1; seed <= 10; ++seed) {
        HiddenChannel hidden = in_room("open", { 256, 2 }, 16, seed);
        SearchSettings settings = on_grid(hidden, 16, 2000);
        settings.target_loss_db = 0.5;
        const Result result = hidden.run(settings);
        EXPECT_LT(result.probes, 250U);
        loss_db += hidden.loss_db(result) / 10;
    }
    EXPECT_LT(loss_db, 0.55);
}

TEST(waves, leave_the_probes_the_same_after_an_interim_result_or_a_resume)
{
    HiddenChannel hidden = in_room("open", { 64, 2 }, 8, 1);
    SearchSettings settings = on_grid(hidden, 8, 60);
    settings.lookahead = 3;
    Search quiet(settings);
    Search asked(settings);
    Search resumed(settings);
    for (int t = 0; const auto probe = quiet.ask(); ++t) {
        ASSERT_EQ(asked.ask(), probe) << t;
        if (t >= 41) {
            ASSERT_EQ(resumed.ask(), probe) << t;
        }
        const double power = hidden.measure(*probe);
        for (Search* search : { &quiet, &asked, &resumed }) {
            search->tell(*probe, power);
        }
        asked.best();
    }
}

TEST(waves, are_not_seen_in_noise_however_the_probes_are_steered)
{
    SKIP_IF_SLOWED();
    int claims = 0;
    for (int seed = 1; seed <= 150; ++seed) {
        HiddenChannel hidden({ 36, 2 }, seed % 2 * 3.0, 1.0, seed);
        std::fill(hidden.channel.paths.begin(), hidden.channel.paths.end(), 0.0);
        claims += hidden.run(on_grid(hidden, 6, 36)).effect;
    }
    EXPECT_LE(claims, 2);
}

TEST(waves, refuse_a_grid_that_the_elements_do_not_fill)
{
    SearchSettings settings = { 10 };
    settings.columns = 4;
    EXPECT_REFUSED(Search{ settings }, "10 elements do not fill rows of 4");
    settings.columns = 5;
    settings.panel_columns = { 2, 2 };
    EXPECT_REFUSED(Search{ settings }, "4 columns together, expected 5");
}

RC_GTEST_PROP(waves, stay_finite_on_any_powers, (std::uint64_t seed, bool steer))
{
    const auto powers = *rc::gen::nonEmpty(rc::gen::container<std::vector<double>>(
        rc::gen::element(0.0, 5e-324, 1e-30, 0.5, 1.0, 1.0 + 1e-7, 2.0, 1e9, max_power)));
    const int columns = *rc::gen::inRange(1, 7);
    SearchSettings settings = { columns * *rc::gen::inRange(1, 5),
                                *rc::gen::inRange(2, 6),
                                *rc::gen::resize(100, rc::gen::inRange(1U, 50U)),
                                steer ? "adaptive" : "fit",
                                seed };
    settings.columns = columns;
    Search search(settings);
    for (std::size_t t = 0; const auto probe = search.ask(); ++t) {
        search.tell(*probe, powers[t % powers.size()]);
    }
    const Result result = search.best();
    Surface(settings.elements, settings.levels).check(result.configuration);
    RC_ASSERT(std::isfinite(result.predicted_gain_db.value_or(0.0)));
    for (const Wave& wave : result.waves) {
        RC_ASSERT(wave.share >= 0 && wave.share <= 1 && std::abs(wave.tilt_x) <= 0.5);
    }
}

} // namespace
} // namespace gr::irs
