// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "base/units.h"
#include "timing/clock_map.h"

#include <algorithm>

namespace gr::irs {

//! A surface on the host's clock, and a radio. Times are true seconds.
struct BenchSettings {
    double latency_s = 1e-3;
    double block_s = 1e-3;
    double jitter_s = 2e-4;  //!< mean wait of a block
    double stall_s = 0.0;    //!< longest pause in delivery; several come each second
    double drift = 0.0;      //!< by which the radio is slow
    double lose_every_s = 0; //!< 0: never
    double loss_s = 0.02;
    double latency_change_at_s = 1e9;
    double latency_change_s = 0.0;

    double wire_s = 5.6e-3; //!< the least time from one switch's bounds to the next's
    double gap_s = 1.7e-3;  //!< between a switch's bounds
    double lag = 0.2; //!< where the switch is between them, 0 to 1; negative: anywhere
    double lost_commands = 0.0; //!< share that never takes effect, unreported

    double direct = 1.0; //!< amplitude, over that of the surface's random sum
    double snr_db = 5.0; //!< per sample
    bool dead = false;
    std::size_t quiet_from = SIZE_MAX; //!< from this probe on, the power hardly changes

    std::size_t probes = 100;
    Timing timing = { 200e3, 2e-3, 0.5e-3, 2e-3, 0.0 };
};

struct BenchOutcome {
    std::size_t sent = 0;
    std::size_t counted = 0;
    std::size_t overlapping = 0; //!< counted windows that hold a sample of another probe
    std::size_t misfiled = 0;    //!< those that are mostly another probe's
    std::size_t sent_at_first = 0; //!< when the first window counted
    double probing_s = 0.0;
    ReceptionReport reception;
    std::string fault;
};

//! Runs a clock map in a loop with a sink, without real time, and checks each window that
//! it places against the moments at which the surface truly switched.
class TimedBench
{
public:
    static constexpr int length = 25;
    static constexpr double reading_s = length / 200e3;

    TimedBench(const BenchSettings& settings, std::uint64_t seed)
        : d_settings(settings),
          d_random(seed, Purpose::trial),
          d_history(reading_s, 1 << 17),
          d_map(settings.timing, reading_s, (1 << 17) * reading_s),
          d_noise((1 + settings.direct * settings.direct) / from_db(settings.snr_db)),
          d_switches{ { -1.0, power_of_probe() } },
          d_loss_phase_s(settings.lose_every_s * d_random.uniform())
    {
    }

    BenchOutcome run()
    {
        const double give_up_s = 20 + 0.05 * d_settings.probes;
        while (d_outcome.counted < d_settings.probes && d_now_s < give_up_s &&
               d_outcome.fault.empty()) {
            deliver_block();
            take_windows();
            d_outcome.fault = d_map.fault();
        }
        d_map.describe(d_outcome.reception);
        return d_outcome;
    }

private:
    struct Switch {
        double time_s;
        double power;
    };
    struct Report {
        double earliest_s;
        double latest_s;
        double until_s;
        std::size_t index; //!< of its switch
    };
    static constexpr double first_probe_s = 0.4;
    static std::int64_t host_ns(double time_s) { return to_ns(5e5 + time_s); }

    double power_of_probe()
    {
        const double size = d_settings.dead                           ? 0.0
                            : d_outcome.sent >= d_settings.quiet_from ? 1e-3
                                                                      : 1.0;
        return std::norm(d_settings.direct + size * d_random.gaussian());
    }

    //! The sink works through its queue up to `time_s`.
    void switch_until(double time_s)
    {
        const double needed_s =
            d_settings.timing.settle_s + d_settings.timing.window_s + reading_s;
        while (d_free_s < time_s) {
            while (d_holds_s.size() < d_map.ahead() &&
                   d_outcome.sent + d_holds_s.size() < d_settings.probes + d_voided) {
                d_holds_s.push_back(d_map.hold_s(needed_s));
            }
            if (d_holds_s.empty()) {
                d_free_s = time_s;
                return;
            }
            const double earliest_s = d_free_s + 1e-4 * d_random.uniform();
            const double lag = d_settings.lag < 0 ? d_random.uniform() : d_settings.lag;
            const bool lost = d_random.uniform() < d_settings.lost_commands;
            d_switches.push_back({ earliest_s + lag * d_settings.gap_s,
                                   lost ? d_switches.back().power : power_of_probe() });
            const double busy_s = d_random.uniform() < 0.02 ? 0.01 : 2e-4;
            const double latest_s =
                earliest_s + d_settings.gap_s + busy_s * d_random.uniform();
            d_free_s = latest_s + std::max(d_holds_s.front(), d_settings.wire_s);
            d_holds_s.pop_front();
            d_reports.push_back(
                { earliest_s, latest_s, d_free_s, d_switches.size() - 1 });
            d_map.switched(host_ns(earliest_s), host_ns(latest_s), host_ns(d_free_s));
            ++d_outcome.sent;
            d_outcome.probing_s = d_free_s - first_probe_s;
        }
    }

    double true_s(std::uint64_t reading) const
    {
        return reading * reading_s / (1 - d_settings.drift);
    }

    float reading_from(double start_s)
    {
        while (d_held + 1 < d_switches.size() &&
               d_switches[d_held + 1].time_s < start_s + reading_s / 2) {
            ++d_held;
        }
        const double power = d_switches[d_held].power;
        const double deviation = std::sqrt(d_noise * (d_noise + 2 * power) / length);
        return power + d_noise + deviation * std::sqrt(2.0) * d_random.gaussian().real();
    }

    void deliver_block()
    {
        const BenchSettings& s = d_settings;
        const std::uint64_t end = d_captured + std::ceil(s.block_s / reading_s);
        const double latency_s =
            s.latency_s + (true_s(end) > s.latency_change_at_s ? s.latency_change_s : 0);
        const double due_s = true_s(end) + latency_s;
        if (d_random.uniform() < std::min(0.2, 8 * s.block_s)) {
            d_stalled_s = std::max(d_stalled_s, due_s + s.stall_s * d_random.uniform());
        }
        d_now_s = std::max({ d_now_s,
                             d_stalled_s,
                             due_s - s.jitter_s * std::log(1 - d_random.uniform()) });
        switch_until(d_now_s);
        std::vector<float> readings;
        for (; d_captured < end; ++d_captured) {
            const double start_s = true_s(d_captured);
            if (s.lose_every_s == 0 ||
                std::fmod(start_s + d_loss_phase_s, s.lose_every_s) >= s.loss_s) {
                readings.push_back(reading_from(start_s));
                d_starts_s.push_back(start_s);
            }
        }
        if (!readings.empty()) {
            d_history.add(readings.data(), readings.size());
            d_map.arrived(d_history, host_ns(d_now_s));
        }
    }

    void take_windows()
    {
        const Timing& timing = d_settings.timing;
        for (; !d_reports.empty(); d_reports.pop_front()) {
            const Report& report = d_reports.front();
            const auto place = d_map.place(host_ns(report.latest_s + timing.settle_s),
                                           host_ns(report.until_s));
            if (!place) {
                return;
            }
            const auto span = d_history.between(place->open_ns, place->close_ns);
            if (place->void_cause != nullptr ||
                2 * span.readings * reading_s < timing.window_s) {
                ++d_voided;
                continue;
            }
            const double begin_s = d_switches[report.index].time_s;
            const double end_s = report.index + 1 < d_switches.size()
                                     ? d_switches[report.index + 1].time_s
                                     : HUGE_VAL;
            const std::size_t foreign =
                std::count_if(&d_starts_s[span.first],
                              &d_starts_s[span.first] + span.readings,
                              [&](double start_s) {
                                  return start_s < begin_s || start_s + reading_s > end_s;
                              });
            d_outcome.overlapping += foreign > 0 ? 1 : 0;
            d_outcome.misfiled += 2 * foreign > span.readings ? 1 : 0;
            if (d_outcome.counted++ == 0) {
                d_outcome.sent_at_first = d_outcome.sent;
            }
        }
    }

    BenchSettings d_settings;
    Random d_random;
    PowerHistory d_history;
    ClockMap d_map;
    BenchOutcome d_outcome;
    double d_noise;
    std::vector<Switch> d_switches;
    double d_loss_phase_s;
    std::deque<double> d_holds_s;
    std::deque<Report> d_reports;
    std::vector<double> d_starts_s; //!< of each reading that was delivered
    std::size_t d_voided = 0;
    std::size_t d_held = 0;
    std::uint64_t d_captured = 0;
    double d_now_s = 0.0;
    double d_stalled_s = 0.0;
    double d_free_s = first_probe_s;
};

} // namespace gr::irs
