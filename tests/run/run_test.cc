// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/calibration.h"
#include "run/run.h"
#include "run/sequencer.h"
#include "support/expect.h"
#include "support/hidden_channel.h"

#include <rapidcheck/gtest.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! A run, its sequencer and a sink, with no thread: the caller decides what happens next.
struct Loop {
    Loop(HiddenChannel hidden, SearchSettings search)
        : channel(std::move(hidden)), settings(std::move(search))
    {
        start();
    }

    void start()
    {
        sequencer.begin_run();
        run.emplace(settings, sequencer.run());
        sequencer.pace(sequencer.run(), {});
        advance();
    }

    void advance()
    {
        sequencer.add(run->status().run, run->advance());
        if (!run->status().error.empty()) {
            sequencer.fail(run->status().run, run->status().error);
        }
        while (std::optional<Probe> probe = sequencer.next()) {
            const auto superseded = [&](const Probe& p) { return probe->supersedes(p); };
            sink.erase(std::remove_if(sink.begin(), sink.end(), superseded), sink.end());
            sink.push_back(std::move(*probe));
        }
    }

    //! The sink applies its next probe. Its window may be void. False if it has none.
    bool step(bool is_void = false)
    {
        if (sink.empty()) {
            return false;
        }
        const Probe probe = std::move(sink.front());
        sink.pop_front();
        applied.push_back(probe);
        sequencer.pace(probe.run, { 0.0, {}, probe.sequence });
        if (is_void) {
            sequencer.repeat(probe);
        } else if (probe.run == run->status().run) {
            run->add({ probe, channel.measure(probe.configuration) });
        }
        advance();
        return true;
    }

    const Status& drain()
    {
        while (step()) {
        }
        return run->status();
    }

    HiddenChannel channel;
    SearchSettings settings;
    Sequencer sequencer;
    std::optional<gr::irs::Run> run;
    std::deque<Probe> sink;
    std::vector<Probe> applied;
};

HiddenChannel clean_channel() { return { Surface(16, 4), 1.0, 1e-4 }; }

TEST(run, stops_on_the_very_measurement_that_reaches_the_target)
{
    for (const char* method : { "fit", "adaptive" }) {
        SearchSettings settings = clean_channel().settings(method, 1000);
        settings.target_loss_db = 0.5;
        settings.lookahead = 48;
        Loop loop(clean_channel(), settings);
        const Status status = loop.drain();

        HiddenChannel channel = clean_channel();
        const Result alone = channel.run(settings);
        ASSERT_TRUE(status.done);
        EXPECT_LT(status.measured, 200);
        EXPECT_EQ(status.measured, alone.probes) << method;
        EXPECT_LT(channel.loss_db(*status.result), 0.5);
        // Not one withdrawn probe reached the surface.
        EXPECT_EQ(std::count_if(loop.applied.begin(),
                                loop.applied.end(),
                                [](const Probe& p) { return p.kind == Kind::probe; }),
                  status.measured);
    }
}

TEST(run, a_beam_fails_its_check_if_the_room_moved_and_only_then)
{
    int failed = 0;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        for (const char* method : { "adaptive", "pe" }) {
            for (const bool moves : { false, true }) {
                // From a clean signal down to one that the noise all but hides.
                const double noise = moves ? 1e-2 : std::pow(10.0, seed / 5.0 - 3);
                const HiddenChannel channel(Surface(32, 2), 1.0, noise, seed);
                Loop loop(channel, channel.settings(method, 300));
                loop.channel.samples = 16;
                while (!loop.run->status().result) {
                    loop.step();
                }
                if (moves) {
                    loop.channel.channel =
                        HiddenChannel(channel.surface, 1.0, noise, seed + 100).channel;
                }
                const Status status = loop.drain();
                ASSERT_TRUE(status.done);
                EXPECT_TRUE(moves || !status.failed_check) << method << seed;
                EXPECT_FALSE(status.failed_check && status.result->effect);
                failed += status.failed_check ? 1 : 0;
                // Another room may happen to suit the same configuration.
                if (moves && !status.failed_check && status.result->predicted_gain_db) {
                    EXPECT_GT(loop.channel.gain_db(*status.result), 3) << seed;
                }
            }
        }
    }
    EXPECT_GE(failed, 25);
}

TEST(run, a_good_beam_seldom_fails_its_check_on_single_noisy_samples)
{
    SKIP_IF_SLOWED();
    int beams = 0;
    int failed = 0;
    for (std::uint64_t seed = 1; seed <= 100; ++seed) {
        const HiddenChannel channel(Surface(16, 4), 1.0, 5.0, seed);
        Loop loop(channel, channel.settings("fit", 1000));
        const Status status = loop.drain();
        beams += status.result->effect ? 1 : 0;
        failed += status.failed_check ? 1 : 0;
    }
    EXPECT_GE(beams, 50);
    EXPECT_LE(failed, 2);
}

TEST(run, an_effect_from_few_probes_mostly_fails_its_check_if_only_noise_is_left)
{
    int failed = 0;
    for (std::uint64_t seed = 1; seed <= 40; ++seed) {
        // A strong direct path, so that the gain is a fraction of a decibel.
        const HiddenChannel channel(Surface(4, 2), 100.0, 1e-2, seed);
        Loop loop(channel, channel.settings("fit", 40));
        while (!loop.run->status().result) {
            loop.step();
        }
        loop.channel.channel.paths.assign(4, 0.0);
        loop.channel.noise_power = 1.0;
        failed += loop.drain().failed_check ? 1 : 0;
    }
    EXPECT_GE(failed, 28);
}

TEST(run, never_stops_by_itself_without_a_beam)
{
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
        const HiddenChannel channel(Surface(8, 2), 1.0, 1e-3, seed);
        SearchSettings settings = channel.settings("adaptive", 200);
        settings.target_loss_db = 0.5;
        settings.columns = 8;
        settings.lookahead = 8;
        settings.seed = seed;
        const Result result = Loop(channel, settings).drain().result.value();
        EXPECT_TRUE(result.effect) << seed << ": " << result.reason;
        EXPECT_LT(result.probes, 200);
    }
}

TEST(run, a_short_run_spends_few_probes_on_its_checks)
{
    for (const auto& [probes, extra] : { std::pair(40, 5 + 3), std::pair(400, 16 + 5) }) {
        Loop loop(clean_channel(), clean_channel().settings("fit", probes));
        EXPECT_TRUE(loop.drain().drift_db);
        EXPECT_EQ(loop.applied.size(), probes + extra);
    }
}

//! Returns each probe that was measured.
std::vector<Probe> drive_on(HiddenChannel channel, gr::irs::Run& run, double sink_db = 0)
{
    std::vector<Probe> probes;
    drive(run, [&](Measurement& measurement) {
        const Probe& probe = probes.emplace_back(measurement.probe);
        measurement.power = channel.measure(probe.configuration) *
                            from_db(probe.kind == Kind::check ? -sink_db : 0);
        return true;
    });
    return probes;
}

TEST(run, driven_one_probe_at_a_time_it_probes_as_a_search_alone_does)
{
    for (const char* method : { "fit", "adaptive" }) {
        SearchSettings settings = clean_channel().settings(method, 1000);
        settings.target_loss_db = 0.5;
        gr::irs::Run run(settings, 0, row_of(make_probing(1)));
        const Result alone = clean_channel().run(settings);
        EXPECT_EQ(drive_on(clean_channel(), run).size(), alone.probes) << method;
        EXPECT_EQ(run.interim().configuration, alone.configuration) << method;
        EXPECT_TRUE(run.status().done);
    }
}

TEST(run, a_drift_check_within_a_budget_takes_place_only_if_it_fits_and_can_warn)
{
    for (const auto& [probes, budget, measured] :
         { std::array<std::size_t, 3>{ 200, 216, 216 },
           { 200, 215, 200 },
           { 100, 999, 100 } }) {
        gr::irs::Run run(clean_channel().settings("pe", probes),
                         0,
                         row_of(make_probing(1), make_drift_check(budget)));
        EXPECT_EQ(drive_on(clean_channel(), run, 2.0).size(), measured);
        EXPECT_EQ(
            testing::Value(run.interim().warnings,
                           testing::Contains(testing::HasSubstr("drifted by -2.0 dB"))),
            measured > probes);
    }
}

TEST(run, a_calibration_counts_only_switches_from_one_of_its_two_to_the_other)
{
    const auto watch = std::make_shared<StepWatch>();
    const HiddenChannel channel = clean_channel();
    gr::irs::Run run(channel.settings("rms", calibration_scouts),
                     0,
                     row_of(make_calibration(10, 0.04, watch)));
    double before = 0.0;
    std::uint64_t voided = 0;
    drive(run, [&](Measurement& measurement) {
        measurement.power = channel.signal(measurement.probe.configuration);
        // Every fourth probe is voided and sent again, so its readings hold no step.
        if (measurement.probe.sequence % 4 == 0) {
            before = measurement.power;
            ++voided;
        }
        measurement.probe.sequence += voided;
        // The power steps 3 ms after the sink's bound.
        watch->step = { std::vector<float>(400, measurement.power), 1e-4, -5e-3 };
        std::fill_n(
            watch->step.readings.begin(), 80, std::exchange(before, measurement.power));
        return true;
    });
    ASSERT_TRUE(run.status().done) << run.status().error;
    EXPECT_EQ(run.status().measured, calibration_scouts + 10);
    // Within one reading.
    EXPECT_NEAR(watch->found.value().delay_s, 3e-3, 1e-4);
    EXPECT_NEAR(watch->found->max_delay_s, 3e-3, 1e-4);
}

TEST(run, fails_when_it_is_finished_before_any_measurement)
{
    Loop loop(clean_channel(), { 16, 4, 100 });
    loop.run->finish();
    loop.advance();
    EXPECT_THAT(loop.drain().error, testing::HasSubstr("before anything was measured"));
    EXPECT_EQ(loop.run->status().measured, 0);
    EXPECT_TRUE(loop.sequencer.error());
}

TEST(run, refuses_a_stray_measurement_but_fails_on_a_planned_one_that_does_not_fit)
{
    gr::irs::Run run({ 16, 4, 100 }, 0);
    Measurement measurement = { { Configuration(3) }, 1.0 };
    EXPECT_REFUSED(run.add(measurement), "3 states");
    EXPECT_FALSE(run.ended());
    measurement.probe.sequence = 1;
    run.add(measurement);
    EXPECT_THAT(run.status().error, testing::HasSubstr("3 states"));
}

TEST(run, fails_with_the_first_cause_when_a_phase_throws)
{
    struct Broken : Phase {
        Plan plan(Findings& /*findings*/) override { throw std::bad_alloc(); }
        bool take(const Measurement& /*m*/, Findings& /*f*/) override { return false; }
        bool over(const Findings& /*findings*/) const override { return false; }
    };
    gr::irs::Run::Phases phases;
    phases.push_back(std::make_unique<Broken>());
    gr::irs::Run run({ 16, 4, 100 }, 0, std::move(phases));
    EXPECT_TRUE(run.advance().configurations.empty());
    run.fail("a later cause");
    EXPECT_EQ(run.status().error, std::bad_alloc().what());
    EXPECT_FALSE(run.status().done);
}

RC_GTEST_PROP(run, always_ends_whatever_happens_in_whatever_order, (std::uint64_t seed))
{
    Random random(seed, Purpose::trial);
    SearchSettings settings = { 4, 2, 1 + random.below(120) };
    settings.method = std::array{ "pe", "fit", "adaptive" }[random.below(3)];
    settings.lookahead = random.below(50);
    settings.target_loss_db = settings.method == "pe" ? 0.0 : 0.5 * random.below(2);
    Loop loop({ Surface(4, 2), 1.0, 1e-3, seed }, settings);
    bool may_fail = false;
    for (std::uint64_t events = random.below(400); events > 0; --events) {
        const std::uint64_t event = random.below(100);
        if (event == 0) {
            loop.start();
            may_fail = false;
            RC_ASSERT(loop.run->status().measured == 0U && !loop.run->ended());
        } else if (event == 1) {
            may_fail |= loop.run->status().measured == 0;
            loop.run->finish();
        } else if (event == 2) {
            may_fail = true;
            loop.run->fail("fault");
        } else {
            loop.step(event < 20);
        }
        loop.advance();
        RC_ASSERT(loop.run->ended() || !loop.sink.empty());
    }
    const Status status = loop.drain();
    RC_ASSERT(status.done != !status.error.empty());
    RC_ASSERT(status.done || may_fail);
    RC_ASSERT(status.measured <= settings.probes);
    if (status.done) {
        RC_ASSERT(loop.applied.back().configuration == status.result->configuration);
    }
}

} // namespace
} // namespace gr::irs
