// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/ticks.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

namespace gr::irs {
namespace {

//! Reports, as its power, the number of the probe that was held `delay_ms` earlier.
struct Reporter {
    int period_ms;
    int delay_ms = 0;
    int phase_ms = 0;
    std::function<bool(int)> sends = [](int /*probe*/) { return true; };
};

struct Ticked {
    std::vector<std::vector<double>> readings; //!< empty for a silent tick
    int ms = 0;
};

//! Steps through time by milliseconds. Probe k takes `setting_ms(k)` to choose and set.
Ticked tick_through(const std::vector<Reporter>& senders,
                    int probes,
                    const std::function<int(int)>& setting_ms)
{
    Ticks ticks(senders.size(), 0.02, 10.0);
    Ticked run;
    std::vector<int> held;
    const auto step = [&](int probe) {
        held.push_back(probe);
        ++run.ms;
        for (std::size_t i = 0; i < senders.size(); ++i) {
            const Reporter& sender = senders[i];
            if (run.ms % sender.period_ms == sender.phase_ms && sender.sends(probe)) {
                ticks.add(
                    i, held[std::max(run.ms - 1 - sender.delay_ms, 0)], run.ms / 1e3);
            }
        }
    };
    for (int probe = 0; probe < probes; ++probe) {
        for (int ms = setting_ms(probe); ms > 0; --ms) {
            step(probe - 1);
        }
        ticks.begin(run.ms / 1e3);
        while (ticks.state(run.ms / 1e3) == Ticks::State::waiting) {
            step(probe);
        }
        const bool complete = ticks.state(run.ms / 1e3) == Ticks::State::complete;
        run.readings.push_back(complete ? ticks.powers() : std::vector<double>());
    }
    return run;
}

int in_7_ms(int /*probe*/) { return 7; }

TEST(Ticks, EachReportOfASlowSenderIsOneProbeAtAConstantDelay)
{
    const Ticked run = tick_through({ { 100, 250 } }, 50, in_7_ms);
    EXPECT_EQ(run.ms, 5000);
    for (int probe = 2; probe < 50; ++probe) {
        EXPECT_EQ(run.readings[probe].at(0), probe - 2);
    }
}

TEST(Ticks, AStallOfAnyLengthNeverMakesTheDelayGrow)
{
    for (int stall_ms = 0; stall_ms < 450; stall_ms += 10) {
        for (const int delay_ms : { 50, 250 }) {
            const Ticked run = tick_through({ { 100, delay_ms } }, 30, [&](int probe) {
                return probe == 20 ? stall_ms : 7;
            });
            for (int probe = 3; probe < 30; ++probe) {
                EXPECT_GE(run.readings[probe].at(0), probe - delay_ms / 100) << stall_ms;
            }
        }
    }
}

TEST(Ticks, ASurfaceSlowerThanItsSenderLeavesNoBacklog)
{
    const Ticked run = tick_through({ { 10 } }, 40, [](int /*probe*/) { return 333; });
    for (int probe = 0; probe < 40; ++probe) {
        EXPECT_EQ(run.readings[probe].at(0), probe);
    }
}

TEST(Ticks, AFastSenderIsTakenForAWindow)
{
    const Ticked run = tick_through({ { 1, 5 } }, 100, in_7_ms);
    EXPECT_NEAR(run.ms, 100 * (7 + 20), 100); // a report's time for each
    for (int probe = 0; probe < 100; ++probe) {
        EXPECT_EQ(run.readings[probe].at(0), probe);
    }
}

TEST(Ticks, MarkersAmongManyReportsAreLeftOut)
{
    Ticks ticks(1, 0.02, 10.0);
    ticks.begin(0);
    for (const double power : { 7.0, 3.0, 1e9, 3.0, 0.0, 3.0 }) {
        ticks.add(0, power, 0.03);
    }
    EXPECT_EQ(ticks.powers(), std::vector{ 3.0 });
}

TEST(Ticks, FollowTheSlowestReceiverAtAnyPhase)
{
    for (int phase_ms = 0; phase_ms < 100; phase_ms += 3) {
        const Ticked run =
            tick_through({ { 10 }, { 100 }, { 100, 0, phase_ms } }, 40, in_7_ms);
        EXPECT_NEAR(run.ms, 4000, 200) << phase_ms; // two periods to fall in step
        for (int probe = 0; probe < 40; ++probe) {
            EXPECT_EQ(run.readings[probe], std::vector<double>(3, probe));
        }
    }
}

TEST(Ticks, ASilentReceiverIsMissedAndWaitedForOnlyOnce)
{
    const auto pauses = [](int probe) { return probe < 10 || probe >= 30; };
    const Ticked run = tick_through({ { 100 }, { 100, 0, 0, pauses } }, 40, in_7_ms);
    EXPECT_LE(run.ms, 4400);
    for (int probe = 0; probe < 40; ++probe) {
        EXPECT_EQ(run.readings[probe].at(0), probe);
        EXPECT_EQ(std::isnan(run.readings[probe].at(1)), !pauses(probe));
    }
}

TEST(Ticks, SilenceOfAllIsNoticedWithinAFewOfTheirGaps)
{
    const Ticked run = tick_through(
        { { 100, 0, 0, [](int probe) { return probe < 10; } } }, 11, in_7_ms);
    EXPECT_TRUE(run.readings.back().empty());
    EXPECT_NEAR(run.ms, 1400, 20);
}

} // namespace
} // namespace gr::irs
