// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/expect.h"
#include "timing/timed_bench.h"

#include <gmock/gmock.h>

namespace gr::irs {
namespace {

//! Anything within the limits that docs/theory/timing.md gives.
BenchSettings random_bench(std::uint64_t seed)
{
    Random random(seed, Purpose::guess);
    const auto between = [&](double low, double high) {
        return low + (high - low) * random.uniform();
    };
    const auto chance = [&](double share) { return random.uniform() < share; };
    BenchSettings bench;
    bench.latency_s = chance(0.3) ? between(0, 0.002) : between(0, 0.5);
    bench.block_s = chance(0.5) ? between(0.5e-3, 4e-3) : between(4e-3, 0.25);
    bench.jitter_s = between(0, 1e-3);
    bench.stall_s = between(0, 0.04);
    bench.drift = between(-500e-6, 500e-6);
    bench.lose_every_s = chance(0.4) ? between(2, 4) : 0;
    bench.loss_s = between(0.004, 0.15);
    bench.wire_s = chance(0.7) ? between(4e-3, 12e-3) : 0;
    bench.gap_s = between(0, 4e-3);
    bench.lag = chance(0.3) ? -1 : between(0, 1);
    bench.lost_commands = chance(0.3) ? 0.03 : 0;
    bench.direct = chance(0.2) ? 0 : chance(0.3) ? 10 : 1;
    bench.snr_db = between(bench.direct > 1 ? 5 : -5, 30);
    bench.probes = 120;
    return bench;
}

TEST(clock_map, keeps_windows_clear_of_the_true_switches_on_random_benches)
{
    SKIP_IF_SLOWED();
    BenchOutcome all;
    for (std::uint64_t seed = 0; seed < 2000; ++seed) {
        const BenchSettings bench = random_bench(seed);
        const BenchOutcome one = TimedBench(bench, seed).run();
        EXPECT_EQ(one.fault, "") << seed;
        EXPECT_EQ(one.counted, bench.probes) << seed;
        EXPECT_EQ(one.reception.timing, "measured") << seed;
        all.counted += one.counted;
        all.overlapping += one.overlapping;
        all.misfiled += one.misfiled;
    }
    std::printf("%zu windows: %zu overlap a switch, %zu are mostly another probe's\n",
                all.counted,
                all.overlapping,
                all.misfiled);
    EXPECT_LT(all.overlapping, all.counted / 5000);
}

TEST(clock_map, finds_no_delay_where_the_surface_is_dead)
{
    SKIP_IF_SLOWED();
    int found = 0;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        BenchSettings bench = random_bench(seed);
        bench.dead = true;
        const BenchOutcome outcome = TimedBench(bench, seed).run();
        EXPECT_EQ(outcome.counted, bench.probes) << seed;
        found += outcome.reception.timing == "measured" ? 1 : 0;
    }
    EXPECT_EQ(found, 0);
}

//! Runs ten seeds, none of which may have a window that overlaps a switch.
template <typename Check>
void on_clean_runs(const BenchSettings& bench, const Check& check)
{
    for (std::uint64_t seed = 1; seed <= 10; ++seed) {
        SCOPED_TRACE(seed);
        const BenchOutcome outcome = TimedBench(bench, seed).run();
        EXPECT_EQ(outcome.counted, bench.probes);
        EXPECT_EQ(outcome.overlapping, 0);
        check(outcome);
    }
}

TEST(clock_map, pins_the_delay_soon_and_counts_the_probes_that_found_it)
{
    BenchSettings bench;
    bench.probes = 60;
    on_clean_runs(bench, [&](const BenchOutcome& outcome) {
        EXPECT_LT(outcome.sent_at_first, 36);
        EXPECT_EQ(outcome.sent, bench.probes);
    });
}

TEST(clock_map, reports_a_late_radio_and_does_not_slow_down_for_it)
{
    BenchSettings bench;
    bench.latency_s = 0.5;
    bench.drift = -500e-6;
    bench.probes = 800;
    on_clean_runs(bench, [&](const BenchOutcome& outcome) {
        const ReceptionReport& found = outcome.reception;
        EXPECT_NEAR(found.delay_s.value(), 0.5, found.delay_error_s.value() + 3e-4);
        EXPECT_LT(found.delay_error_s.value(), 1.5e-3);
        EXPECT_GT(found.sureness.value(), 0.9999);
        EXPECT_NEAR(found.clock_drift_ppm.value(), -500, *found.clock_drift_error_ppm);
        EXPECT_LT(found.clock_drift_error_ppm.value(), 50);
        EXPECT_EQ(outcome.sent, bench.probes);
        EXPECT_LT(outcome.probing_s / bench.probes, 1.07 * (bench.wire_s + bench.gap_s));
    });
}

TEST(clock_map, repeats_a_handful_of_probes_until_they_show_the_delay)
{
    BenchSettings bench;
    bench.latency_s = 0.03;
    bench.probes = 8;
    on_clean_runs(bench, [](const BenchOutcome& outcome) { EXPECT_GT(outcome.sent, 8); });
}

TEST(clock_map, goes_on_after_losses_even_of_exactly_one_probe)
{
    BenchSettings bench;
    bench.lose_every_s = 1;
    bench.probes = 400;
    for (const double loss_s : { 0.0015, 0.0075, 0.3 }) {
        bench.loss_s = loss_s;
        on_clean_runs(bench, [&](const BenchOutcome& outcome) {
            EXPECT_GE(outcome.reception.losses, 2);
            EXPECT_LT(outcome.sent, bench.probes * 1.15 / (1 - loss_s) + 30);
        });
    }
}

TEST(clock_map, lets_the_steps_show_the_losses_that_rough_arrivals_hide)
{
    BenchSettings bench;
    bench.block_s = 0.131;
    bench.jitter_s = 0.012;
    bench.stall_s = 0.04;
    bench.lose_every_s = 3;
    bench.probes = 800;
    std::size_t overlapping = 0;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        const BenchOutcome outcome = TimedBench(bench, seed).run();
        EXPECT_EQ(outcome.counted, bench.probes);
        EXPECT_LT(outcome.sent, 2 * bench.probes);
        overlapping += outcome.overlapping;
    }
    std::printf("%zu of 16000 windows overlap a switch\n", overlapping);
    EXPECT_LT(overlapping, 80);
}

TEST(clock_map, tells_a_change_of_latency_from_a_loss)
{
    BenchSettings bench;
    bench.latency_s = 0.03;
    bench.latency_change_at_s = 3;
    bench.probes = 600;
    for (const double change_s : { 0.015, -0.015 }) {
        bench.latency_change_s = change_s;
        on_clean_runs(bench, [&](const BenchOutcome& outcome) {
            EXPECT_NEAR(outcome.reception.delay_s.value(), 0.03 + change_s, 1.5e-3);
        });
    }
}

TEST(clock_map, is_carried_through_drift_and_losses_for_minutes_without_steps)
{
    BenchSettings bench;
    bench.latency_s = 0.02;
    bench.drift = 400e-6;
    bench.stall_s = 0.04;
    bench.lose_every_s = 25;
    bench.quiet_from = 100;
    bench.probes = 25'000;
    const BenchOutcome outcome = TimedBench(bench, 1).run();
    EXPECT_EQ(outcome.counted, bench.probes);
    EXPECT_EQ(outcome.overlapping, 0);
    EXPECT_GT(outcome.counted / outcome.probing_s, 120);
}

TEST(clock_map, takes_a_given_guard_at_its_word)
{
    BenchSettings bench;
    bench.timing.guard_s = 0.01;
    bench.latency_s = 0.009;
    bench.drift = 400e-6;
    bench.lose_every_s = 2;
    bench.dead = true;
    bench.probes = 300;
    on_clean_runs(bench, [](const BenchOutcome& outcome) {
        EXPECT_EQ(outcome.reception.timing, "guard");
        EXPECT_FALSE(outcome.reception.delay_s);
    });
}

TEST(clock_map, lets_self_timing_decide_whatever_the_guard)
{
    BenchSettings bench;
    for (const double guard_s : { Timing().guard_s, 3e-3 }) {
        for (const bool self_timing : { false, true }) {
            bench.timing.guard_s = guard_s;
            bench.timing.self_timing = self_timing;
            on_clean_runs(bench, [&](const BenchOutcome& outcome) {
                EXPECT_EQ(outcome.reception.timing, self_timing ? "measured" : "guard");
            });
        }
    }
}

TEST(clock_map, names_a_rate_that_no_crystal_explains)
{
    BenchSettings bench;
    bench.probes = 3000;
    for (const double drift : { -0.5, -0.01, -0.003, 0.003, 0.01, 0.5 }) {
        bench.drift = drift;
        EXPECT_THAT(TimedBench(bench, 1).run().fault, testing::HasSubstr("rate is wrong"))
            << drift;
    }
}

} // namespace
} // namespace gr::irs
