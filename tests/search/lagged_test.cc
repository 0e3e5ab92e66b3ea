// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/series.h"
#include "run/run.h"
#include "sim/propagation.h"
#include "support/expect.h"
#include "support/hidden_channel.h"
#include "support/lab_plans.h"
#include "support/lagging_meter.h"

namespace gr::irs {
namespace {

using testing::Contains;
using testing::HasSubstr;

//! A traced room behind a modem that reports whole dB, with 0.4 dB of jitter and markers.
struct Link {
    HiddenChannel hidden;
    LaggingMeter meter;
    SearchSettings settings;

    Link(const Lag& lag,
         std::uint64_t probes,
         std::uint64_t seed,
         const char* scene = "open")
        : hidden({ 144, 2 }, 0.0, 1.0, seed),
          meter{ lag, true },
          settings(hidden.settings("adaptive", probes))
    {
        hidden.channel = Propagation(read_scene(scene), 144, 12, seed).channel();
        settings.columns = 12;
    }

    double report(double power)
    {
        const double reading =
            meter.read(power * from_db(0.6 * hidden.random.gaussian().real()));
        return hidden.random.below(50) == 0 ? 1e12 : reading;
    }

    Result run()
    {
        return hidden.run(settings, [this](double power) { return report(power); });
    }
};

TEST(lag, is_learned_with_no_setting_and_costs_under_a_decibel)
{
    SKIP_IF_SLOWED();
    const std::pair<Lag, int> modems[] = { { { 3 }, 140 },
                                           { { 0, 0.4 }, 160 },
                                           { { 1.5, 0.6 }, 260 },
                                           { { 1, 0.5, false }, 260 },
                                           { { 1, 1, true, 3 }, 400 },
                                           { { 2, 0.15 }, 600 } };
    for (const auto& modem : modems) {
        const auto& [lag, probes] = modem;
        std::vector<double> losses_db;
        std::vector<double> delays;
        for (int seed = 1; seed <= 5; ++seed) {
            Link link(lag, probes, seed, seed % 2 == 0 ? "blocked" : "open");
            const Result result = link.run();
            EXPECT_THAT(result.warnings, Contains(HasSubstr("the readings lag")));
            losses_db.push_back(link.hidden.loss_db(result));
            delays.push_back(result.lag.delay);
        }
        EXPECT_LT(model::median(losses_db), 0.9) << &modem - modems;
        EXPECT_NEAR(model::median(delays), lag.delay, 0.7) << &modem - modems;
    }
}

// So few values now and then give a wrong delay, as docs/theory/lag.md says.
TEST(lag, of_seldom_renewals_gives_a_good_beam_or_claims_none)
{
    SKIP_IF_SLOWED();
    std::vector<double> losses_db;
    for (int seed = 1; seed <= 16; ++seed) {
        Link link({ 1.0 * (seed % 4), 1, true, 4 }, 480, seed, "blocked");
        const Result result = link.run();
        losses_db.push_back(link.hidden.loss_db(result));
        EXPECT_TRUE(!result.effect || losses_db.back() < 2.0) << seed;
    }
    EXPECT_LT(model::median(losses_db), 0.9);
}

TEST(lag, is_not_found_in_a_prompt_instrument_however_noisy)
{
    SKIP_IF_SLOWED();
    for (int seed = 1; seed <= 24; ++seed) {
        HiddenChannel hidden({ 24, 2 }, seed % 3, std::pow(10.0, seed % 4 - 3), seed);
        EXPECT_TRUE(hidden.run(hidden.settings("adaptive", 120)).lag.prompt()) << seed;
    }
}

TEST(lag, makes_no_beam_of_a_dead_surface)
{
    SKIP_IF_SLOWED();
    int claims = 0;
    for (int seed = 1; seed <= 100; ++seed) {
        HiddenChannel hidden({ 8, 2 }, 1 + seed % 3, 0.3, seed);
        hidden.channel.paths.assign(8, 0.0);
        LaggingMeter meter = {
            { 1.0 * (seed % 4), seed % 2 == 0 ? 1.0 : 0.4, true, seed % 5 == 0 ? 3 : 1 },
            true
        };
        claims += hidden.run(hidden.settings("adaptive", 100),
                             [&](double power) { return meter.read(power); })
                          .effect
                      ? 1
                      : 0;
    }
    EXPECT_LE(claims, 1);
}

TEST(lag, that_is_given_serves_any_method)
{
    for (const auto& [method, most_loss_db] : { std::pair("pe", 1.0),
                                                { "fit", 0.1 },
                                                { "adaptive", 0.1 },
                                                { "greedy", 1.0 } }) {
        HiddenChannel hidden({ 12, 2 }, 3.0, 1e-3);
        SearchSettings settings = hidden.settings(method, 400);
        LaggingMeter meter = { settings.lag.emplace(Lag{ 2, 0.5 }) };
        const Result result =
            hidden.run(settings, [&](double power) { return meter.read(power); });
        EXPECT_EQ(result.verdict, Verdict::beam) << method;
        EXPECT_EQ(result.lag.delay, 2);
        EXPECT_LT(hidden.loss_db(result), most_loss_db) << method;
    }
    SearchSettings settings = { 4 };
    settings.lag = { 1, 0 };
    EXPECT_REFUSED(Search{ settings }, "weight is 0");
}

TEST(lag, of_a_log_with_held_patterns_is_undone_whatever_its_delay)
{
    for (const double delay : { 0, 2, 4, 6 }) {
        HiddenChannel hidden({ 16, 2 }, 1.0, 1e-3);
        LaggingMeter meter = { { delay }, true };
        LabLog log = { hidden.surface, [&](const Configuration& probe) {
                          return meter.read(hidden.measure(probe));
                      } };
        log.repeat_codebook(120, 1, 4, 2);
        const Result result = log.evaluate("fit");
        EXPECT_EQ(result.lag.delay, delay);
        EXPECT_LT(hidden.loss_db(result), 0.1) << delay;
        EXPECT_EQ(log.probes[result.best_row.index], result.best_row.configuration);
    }
}

TEST(lag, is_found_again_in_a_resumed_log)
{
    Link link({ 2, 0.5 }, 200, 1);
    Search first(link.settings);
    Search resumed(link.settings);
    for (int t = 0; t < 120; ++t) {
        const Configuration probe = first.ask().value();
        const double reading = link.report(link.hidden.measure(probe));
        first.tell(probe, reading);
        resumed.tell(probe, reading);
    }
    EXPECT_EQ(resumed.best().lag.weight, first.best().lag.weight);
    while (const auto probe = resumed.ask()) {
        resumed.tell(*probe, link.report(link.hidden.measure(*probe)));
    }
    EXPECT_LT(link.hidden.loss_db(resumed.best()), 1.0);
}

TEST(lag, is_waited_out_before_a_run_measures_its_gain)
{
    Link link({ 4, 0.5 }, 200, 1);
    gr::irs::Run run(link.settings, 0, 1);
    drive(run, [&](Measurement& measurement) {
        measurement.power =
            link.report(link.hidden.measure(measurement.probe.configuration));
        return true;
    });
    const Result& result = run.status().result.value();
    EXPECT_TRUE(result.effect);
    EXPECT_FALSE(run.status().drift_db);
    // The reference is the mean of some twenty random probes.
    EXPECT_NEAR(run.status().gain_db.value(), link.hidden.gain_db(result), 2.5);
}

TEST(lag, lets_a_beam_be_tracked)
{
    Link link({ 2, 0.6 }, 500, 1);
    link.settings.track = true;
    const Result result = link.run();
    EXPECT_TRUE(result.track.value().following);
    EXPECT_LT(link.hidden.loss_db(result), 2.0);
}

TEST(lag, too_slow_for_the_budget_is_named)
{
    Link link({ 5, 0.05, true, 4 }, 70, 1);
    link.settings.lag = link.meter.lag;
    EXPECT_THAT(link.run().reason, HasSubstr("too slow for the budget"));
}

TEST(lag, is_found_in_a_log_whose_level_drifts_too)
{
    constexpr int probes = 500;
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        // Beside so strong a direct path, 3 dB of drift is more than the probes do.
        HiddenChannel bench({ 32, 2 }, 12.0, 0.01, seed);
        Search search(bench.settings("fit", probes));
        std::vector<Configuration> held(2, Configuration(32));
        while (const auto probe = search.ask()) {
            held.push_back(*probe);
            const double level = from_db(3.0 * held.size() / probes);
            search.tell(*probe, level * bench.measure(held[held.size() - 3]));
        }
        const Result result = search.best();
        EXPECT_EQ(result.verdict, Verdict::beam) << result.reason;
        EXPECT_EQ(result.lag.delay, 2);
        EXPECT_LT(bench.loss_db(result), 0.3);
    }
}

} // namespace
} // namespace gr::irs
