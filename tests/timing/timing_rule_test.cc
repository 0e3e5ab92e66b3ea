// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "support/expect.h"
#include "timing/timing_rule.h"

#include <rapidcheck/gtest.h>

#include <algorithm>
#include <map>

namespace gr::irs {
namespace {

constexpr double rate_hz = 100e3;
constexpr int length = 5;
constexpr double reading_s = length / rate_hz;
constexpr std::int64_t radio_epoch_ns = 1'800'000'000'000'000'000;
constexpr std::int64_t host_epoch_ns = 5'000'000'000;
const Timing timing = { rate_hz, 2e-3, 0.5e-3, 2e-3, 0.3, false };

//! A bench whose true timeline is known. While the surface holds probe i and has settled,
//! the power is i; a reading that holds anything else is far larger, so a window that
//! lets one in cannot average to its probe's number. Times are true seconds.
class World
{
public:
    explicit World(std::uint64_t seed)
        : d_random(seed, Purpose::trial),
          d_tagged(chance(0.7)),
          d_timed(d_tagged && chance(0.4)),
          d_speed(1 + between(-90e-6, 90e-6)),
          d_latency_s(between(0, 0.9 * timing.guard_s)),
          d_stall_s(between(0, 0.3)),
          d_delay_s(chance(0.5) ? 0.02 : 0.001),
          d_rule(timing, length)
    {
        d_rule.use_clock(d_timed ? Clock::radio : Clock::host);
        switch_surface();
        deliver_samples();
    }

    std::vector<WindowVerdict> verdicts()
    {
        std::vector<WindowVerdict> all;
        for (const auto& [time_s, event] : d_events) {
            event();
            while (auto verdict = d_rule.next_verdict()) {
                all.push_back(*verdict);
            }
        }
        return all;
    }

    const TimingRule& rule() const { return d_rule; }
    std::size_t probes() const { return d_switches_s.size(); }

private:
    bool chance(double share) { return d_random.uniform() < share; }
    double between(double low, double high)
    {
        return low + (high - low) * d_random.uniform();
    }
    std::int64_t sink_ns(double time_s) const
    {
        return d_timed ? radio_epoch_ns + to_ns(time_s * d_speed)
                       : host_epoch_ns + to_ns(time_s);
    }

    void switch_surface()
    {
        double report_s = 0.0;
        for (double earliest_s = 1.0; earliest_s < 3.0;) {
            const double width_s = chance(0.5) ? 0.0 : between(0, d_delay_s);
            const double until_s =
                earliest_s + width_s + d_rule.hold_s() * between(1.001, 1.3);
            Applied applied = { {},
                                d_timed ? Clock::radio : Clock::host,
                                sink_ns(earliest_s),
                                sink_ns(earliest_s + width_s),
                                sink_ns(until_s),
                                chance(0.03) };
            applied.probe.sequence = d_switches_s.size();
            // A command in doubt takes effect at any time before the next.
            d_switches_s.push_back(
                applied.doubt
                    ? between(earliest_s, until_s)
                    : earliest_s + (chance(0.5) ? width_s : between(0, width_s)));
            report_s = std::max(
                report_s, earliest_s + width_s + (chance(0.02) ? between(0, 0.2) : 0.0));
            d_events.emplace(report_s, [this, applied] { d_rule.add_report(applied); });
            earliest_s = until_s;
        }
        d_end_s = report_s + 1.0;
    }

    float reading_at(std::uint64_t index) const
    {
        const double start_s = index * reading_s / d_speed;
        const auto next =
            std::upper_bound(d_switches_s.begin(), d_switches_s.end(), start_s);
        const bool pure =
            next != d_switches_s.begin() &&
            start_s + 1e-7 >= *(next - 1) + timing.settle_s &&
            (next == d_switches_s.end() || start_s + reading_s / d_speed <= *next + 1e-7);
        return pure ? next - d_switches_s.begin() - 1 : 1e9;
    }

    void deliver_samples()
    {
        double arrival_s = 0.0;
        const int burst = 1 + d_random.below(40);
        for (std::uint64_t index = 0; arrival_s < d_end_s;) {
            const bool overflow = d_tagged && chance(0.0003 * burst);
            index += overflow ? 1 + d_random.below(300) : 0;
            const bool tag = d_tagged && (index == 0 || overflow || chance(0.01));
            const std::int64_t tag_ns = radio_epoch_ns + to_ns(index * reading_s);
            std::vector<float> readings(1 + d_random.below(burst));
            for (float& reading : readings) {
                reading = reading_at(index++);
            }
            const double wait_s = chance(0.00005 * burst) ? between(0, d_stall_s)
                                  : chance(0.5)           ? between(0, 1e-3)
                                                          : 0.0;
            arrival_s =
                std::max(arrival_s, index * reading_s / d_speed + d_latency_s + wait_s);
            d_events.emplace(arrival_s, [=] {
                if (tag) {
                    d_rule.tag_time(tag_ns);
                }
                d_rule.add_readings(readings.data(), readings.size());
                d_rule.arrived(host_epoch_ns + to_ns(arrival_s));
            });
        }
    }

    Random d_random;
    bool d_tagged;
    bool d_timed;
    double d_speed;
    double d_latency_s;
    double d_stall_s;
    double d_delay_s;
    double d_end_s = 0.0;
    TimingRule d_rule;
    std::vector<double> d_switches_s;
    std::multimap<double, std::function<void()>> d_events;
};

RC_GTEST_PROP(timing_rule,
              lets_no_window_hold_samples_of_two_probes,
              (std::uint64_t seed))
{
    World world(seed);
    const std::vector<WindowVerdict> verdicts = world.verdicts();
    RC_ASSERT(world.rule().fault().empty());
    RC_ASSERT(verdicts.size() == world.probes());
    std::size_t good = 0;
    for (const WindowVerdict& verdict : verdicts) {
        if (verdict.void_cause == nullptr) {
            RC_ASSERT(verdict.measurement.power ==
                      static_cast<double>(verdict.measurement.probe.sequence));
            ++good;
        }
    }
    RC_ASSERT(3 * good > 2 * verdicts.size());
}

//! A stream that arrives promptly, a millisecond at a time.
class timing_rule_example : public testing::Test
{
protected:
    void flow(double seconds, float power = 1.0, double pace = 1.0)
    {
        const std::vector<float> readings(20, power);
        for (int ms = 0; ms < seconds * 1000; ++ms) {
            rule.add_readings(readings.data(), readings.size());
            rule.arrived(now_ns += to_ns(1e-3 / pace));
        }
    }

    void report(Clock clock = Clock::host)
    {
        const std::int64_t at_ns = clock == Clock::host ? now_ns : radio_ns();
        rule.add_report({ {}, clock, at_ns, at_ns, at_ns + to_ns(0.01) });
    }

    std::string cause()
    {
        const char* const text = rule.next_verdict().value().void_cause;
        return text == nullptr ? "none" : text;
    }

    std::int64_t radio_ns() const { return radio_epoch_ns + now_ns - host_epoch_ns; }

    TimingRule rule{ timing, length };
    std::int64_t now_ns = host_epoch_ns;
};

TEST_F(timing_rule_example,
       ignores_a_consistent_tag_and_voids_only_the_probe_that_an_overflow_cuts)
{
    rule.tag_time(radio_ns());
    flow(0.5);
    for (const int lost_ms : { 0, 3, 0 }) {
        report(Clock::radio);
        flow(0.004, 7);
        now_ns += to_ns(lost_ms * 1e-3);
        rule.tag_time(radio_ns());
        flow(0.006, 7);
        EXPECT_THAT(cause(),
                    testing::HasSubstr(lost_ms > 0 ? "samples were lost" : "none"));
    }
    EXPECT_EQ(rule.overflows(), 1);
}

TEST_F(timing_rule_example, does_not_count_a_backlog_of_old_samples)
{
    flow(0.5);
    now_ns += to_ns(0.25);
    report();
    flow(0.25, 1, 1e6);
    EXPECT_FALSE(rule.next_verdict());
    flow(0.02, 2);
    EXPECT_EQ(rule.next_verdict().value().measurement.power, 2);
}

TEST_F(timing_rule_example, measures_nothing_during_the_warm_up)
{
    flow(0.1, 100);
    EXPECT_FALSE(rule.ready());
    report();
    flow(0.3);
    EXPECT_THAT(cause(), testing::HasSubstr("warmed up"));
    EXPECT_TRUE(rule.ready());
}

TEST_F(timing_rule_example, voids_the_window_that_a_silent_loss_may_cut_and_goes_on)
{
    // One time tag is no promise that a loss will be tagged too.
    for (const bool tagged : { false, true }) {
        rule = TimingRule(timing, length);
        if (tagged) {
            rule.tag_time(radio_ns());
        }
        flow(0.5);
        report();
        flow(0.005);
        now_ns += to_ns(0.02);
        flow(0.05);
        EXPECT_FALSE(rule.next_verdict());
        flow(0.2);
        EXPECT_THAT(cause(), testing::HasSubstr("samples were lost"));
        report();
        flow(0.01, 7);
        flow(0.02);
        const Measurement measurement = rule.next_verdict().value().measurement;
        EXPECT_EQ(measurement.power, 7);
        EXPECT_EQ(measurement.reception.value().losses, 1);
    }
}

TEST_F(timing_rule_example, waits_for_the_tone_and_voids_what_was_measured_on_a_spur)
{
    rule.tag_tone({ 20e3, 20e3, false, 0 });
    flow(0.5);
    report();
    flow(0.1);
    EXPECT_FALSE(rule.next_verdict());
    rule.tag_tone({ 28e3, 28e3, true, 1 });
    report();
    flow(0.02);
    EXPECT_THAT(cause(), testing::HasSubstr("the tone was not"));
    EXPECT_EQ(rule.next_verdict().value().measurement.reception.value().tone_hz, 28e3);
}

TEST_F(timing_rule_example, measures_again_after_a_fault_and_a_restart)
{
    flow(0.5);
    report();
    flow(3, 1, 0.5);
    ASSERT_FALSE(rule.fault().empty());
    rule.restart();
    EXPECT_FALSE(rule.ready());
    flow(0.3);
    report();
    flow(0.02, 2);
    EXPECT_EQ(rule.next_verdict().value().measurement.power, 2);
    EXPECT_EQ(rule.fault(), "");
}

TEST_F(timing_rule_example, names_a_wrong_sample_rate)
{
    for (const double pace : { 0.5, 0.99, 1.003, 2.0, 1000.0 }) {
        rule = TimingRule(timing, length);
        flow(std::min(4 * pace + 2, 20.0), 1, std::min(pace, 4.0));
        EXPECT_THAT(rule.fault(), testing::HasSubstr("rate is wrong")) << pace;
    }
}

TEST_F(timing_rule_example, voids_what_is_pending_when_the_radio_clock_is_set_back)
{
    rule.tag_time(radio_ns());
    flow(0.5);
    report(Clock::radio);
    rule.tag_time(0);
    EXPECT_THAT(cause(), testing::HasSubstr("clock jumped"));
}

TEST_F(timing_rule_example, measures_on_after_the_radio_clock_is_set_to_the_time_of_day)
{
    rule.tag_time(0);
    flow(0.5);
    report();
    rule.tag_time(radio_ns());
    EXPECT_THAT(cause(), testing::HasSubstr("clock jumped"));
    flow(0.5);
    report();
    flow(0.1);
    EXPECT_EQ(cause(), "none");
    EXPECT_EQ(rule.overflows(), 0);
}

TEST_F(timing_rule_example, leaves_no_window_waiting_when_the_rate_changes)
{
    rule = TimingRule({ rate_hz, 2e-3, 0.5e-3, 2e-3, 0.3, true }, length);
    flow(0.5);
    report();
    rule.tag_rate(1.00001 / reading_s);
    flow(0.1);
    EXPECT_NE(cause(), "none");
}

TEST_F(timing_rule_example, gives_up_on_power_that_stays_nan)
{
    flow(0.5);
    for (int i = 0; i < 200 && rule.fault().empty(); ++i) {
        report();
        flow(0.02, NAN);
        EXPECT_THAT(cause(), testing::HasSubstr("NaN"));
    }
    EXPECT_THAT(rule.fault(), testing::HasSubstr("in a row were void"));
}

TEST_F(timing_rule_example, cuts_a_promise_that_the_next_report_breaks)
{
    flow(0.5);
    report();
    flow(0.001);
    report();
    flow(0.02);
    EXPECT_THAT(cause(), testing::HasSubstr("too short"));
    EXPECT_EQ(cause(), "none");
}

TEST(timing_rule, names_bad_settings)
{
    EXPECT_REFUSED(TimingRule({ 0.0 }, 1), "sample rate");
    EXPECT_REFUSED(TimingRule({ 1e6, NAN }, 1), "window");
    EXPECT_REFUSED(TimingRule({ 1e6, 1e-3, -1 }, 1), "settling");
    EXPECT_REFUSED(TimingRule({ 1e9, 1 }, 1), "too many readings");
}

RC_GTEST_PROP(step_response, recovers_delay_jitter_and_settling, (std::uint64_t seed))
{
    Random random(seed, Purpose::noise);
    const double delay_s = 5e-3 * random.uniform();
    const double spread_s = 2e-3 * random.uniform();
    const double ramp_s = 1e-5 + 2e-3 * random.uniform();
    std::vector<Step> steps;
    for (int i = 0; i < 40; ++i) {
        Step step = { {}, reading_s, -5e-3, 0.0, i % 2 == 0 };
        const double middle_s = delay_s + spread_s * (i / 39.0);
        for (int j = 0; j < 600; ++j) {
            const double progress = std::clamp(
                0.5 + (step.start_s + (j + 0.5) * reading_s - middle_s) / ramp_s,
                0.0,
                1.0);
            step.readings.push_back(1 + 3 * (step.rising ? progress : 1 - progress) +
                                    0.05 * random.gaussian().real());
        }
        steps.push_back(step);
    }
    const StepResponse response = analyse_steps(steps).value();
    RC_ASSERT(std::abs(response.delay_s - delay_s - spread_s / 2) < 1e-4);
    RC_ASSERT(std::abs(response.jitter_s - spread_s / std::sqrt(12.0)) < 5e-5);
    RC_ASSERT(std::abs(response.settle_s - 0.45 * ramp_s) < 1e-4);
    RC_ASSERT(response.early == 0 && !response.cut_off);
}

} // namespace
} // namespace gr::irs
