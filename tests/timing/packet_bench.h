// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "base/units.h"
#include "timing/timing_rule.h"

#include <algorithm>

namespace gr::irs {

//! Packets of noise-like symbols, a surface on the host's clock, and a radio.
struct PacketBenchSettings {
    double share = 0.3;        //!< of the time that ours are on; 1 is a steady stream
    double length_s = 2.5e-3;  //!< the mean; they are 0.4 to 1.6 times that
    double neighbour = 0.0;    //!< the same for another link
    double neighbour_db = 3.0; //!< over ours
    bool marked = false;  //!< the starts of ours, unless they are 3 dB below the rest
    double snr_db = 10.0; //!< of the mean probe
    double latency_s = 1e-3;
    double gain_s = 0.0;  //!< the time constant of automatic gain; 0: it is fixed
    double stops_s = 1e9; //!< our link does
    bool dead = false;
    std::size_t dark_every = 0; //!< so many probes apart, one has no power at all
    std::size_t probes = 150;
    double starts_s = 0.0; //!< our link does
    double header_s = 0.0; //!< the start of each of ours is 6 dB weaker for this long
};

struct PacketOutcome {
    std::vector<double> errors_db; //!< of each probe's power, against signal and noise
    std::size_t sent = 0;
    double seconds = 0.0;
    double first_s = 0.0; //!< when the first probe had been measured
    ReceptionReport reception;
    std::string fault;

    double share_beyond(double limit_db) const
    {
        const auto beyond = [&](double error_db) {
            return std::abs(error_db) > limit_db;
        };
        return std::count_if(errors_db.begin(), errors_db.end(), beyond) /
               static_cast<double>(errors_db.size());
    }
};

//! Runs a timing rule in a loop with a sink, without real time. The noise has power 1.
class PacketBench
{
public:
    static constexpr double warmup_s = 0.25;

    PacketBench(const PacketBenchSettings& settings, std::uint64_t seed)
        : d_settings(settings), d_random(seed, Purpose::trial)
    {
        for (std::size_t i = 0; i < settings.probes; ++i) {
            const bool dark = settings.dark_every > 0 && i % settings.dark_every == 1;
            d_powers.push_back({ dark ? 0.0 : drawn_power(),
                                 from_db(settings.neighbour_db) * drawn_power() });
            d_waiting.push_back(i);
        }
        d_held = d_powers[0];
        if (settings.marked) {
            d_rule.tag_packet({ PacketMark::What::marked });
        }
    }

    PacketOutcome run()
    {
        while (d_outcome.errors_db.size() < d_powers.size() && d_outcome.fault.empty() &&
               d_read * reading_s < 120) {
            const double now_s = (d_read + block) * reading_s + d_settings.latency_s;
            send_until(now_s);
            deliver();
            d_rule.arrived(host_ns(now_s + 2e-4 * d_random.uniform()));
            take_verdicts();
            d_outcome.fault = d_rule.fault();
            d_outcome.seconds = now_s;
            d_outcome.first_s = d_outcome.errors_db.empty() ? now_s : d_outcome.first_s;
        }
        return d_outcome;
    }

private:
    struct Powers {
        double own;
        double other;
    };
    struct Link {
        double start_s = 0.0;
        double end_s = 0.0;
    };
    static constexpr int length = 10;
    static constexpr int block = 20;
    static constexpr double reading_s = length / 200e3;
    static std::int64_t host_ns(double time_s) { return to_ns(5e5 + time_s); }

    double drawn_power()
    {
        return from_db(d_settings.snr_db) / 2 *
               std::norm(1.0 + (d_settings.dead ? 0.0 : d_random.gaussian()));
    }

    //! As a serial link: 5.9 ms a command, and 1.8 ms between a switch's bounds.
    void send_until(double now_s)
    {
        while (d_free_s < now_s) {
            if (!d_rule.ready() || d_waiting.empty()) {
                d_free_s = now_s;
                return;
            }
            const std::size_t index = d_waiting.front();
            d_waiting.pop_front();
            const double earliest_s = d_free_s;
            d_switches.emplace_back(earliest_s + 4e-4, d_powers[index]);
            d_free_s += 1.8e-3 + std::max(d_rule.hold_s(), 4.1e-3);
            Applied applied;
            applied.probe.configuration = { static_cast<std::uint8_t>(index % 256),
                                            static_cast<std::uint8_t>(index / 256) };
            applied.earliest_ns = host_ns(earliest_s);
            applied.latest_ns = host_ns(earliest_s + 1.8e-3);
            applied.until_ns = host_ns(d_free_s);
            d_rule.add_report(applied);
            ++d_outcome.sent;
        }
    }

    //! The share of the reading at `time_s` for which the link is on.
    double on_share(Link& link, double share, double time_s)
    {
        if (share == 0 || share == 1) {
            return share;
        }
        if (link.end_s <= time_s) {
            link.start_s = time_s - std::log(1 - d_random.uniform()) *
                                        d_settings.length_s * (1 / share - 1);
            link.end_s =
                link.start_s + d_settings.length_s * (0.4 + 1.2 * d_random.uniform());
        }
        return std::max(0.0,
                        std::min(link.end_s, time_s + reading_s) -
                            std::max(link.start_s, time_s)) /
               reading_s;
    }

    void deliver()
    {
        std::vector<float> readings;
        for (int i = 0; i < block; ++i, ++d_read) {
            const double time_s = d_read * reading_s;
            for (; !d_switches.empty() && d_switches[0].first < time_s;
                 d_switches.pop_front()) {
                d_held = d_switches[0].second;
            }
            const double own =
                time_s >= d_settings.starts_s && time_s < d_settings.stops_s
                    ? on_share(d_own, d_settings.share, time_s)
                    : 0.0;
            const double rest =
                1 + d_held.other * on_share(d_other, d_settings.neighbour, time_s);
            if (d_settings.marked && own > 0 && d_own.start_s >= time_s &&
                2 * d_held.own > rest) {
                d_rule.tag_packet({ PacketMark::What::begins,
                                    i + (d_own.start_s - time_s) / reading_s });
            }
            double product = 1.0;
            for (int sample = 0; sample < length; ++sample) {
                product *= 1 - d_random.uniform();
            }
            const double weight =
                std::max(0.0, time_s - d_own.start_s) < d_settings.header_s ? 0.25 : 1;
            const double power =
                (rest + weight * own * d_held.own) * -std::log(product) / length;
            readings.push_back(power / d_level);
            d_level += d_settings.gain_s > 0
                           ? (power - d_level) * reading_s / d_settings.gain_s
                           : 0;
        }
        d_rule.add_readings(readings.data(), readings.size());
    }

    void take_verdicts()
    {
        while (const auto verdict = d_rule.next_verdict()) {
            const Measurement& measurement = verdict->measurement;
            const Configuration& number = measurement.probe.configuration;
            const std::size_t index = number[0] + 256 * number[1];
            if (verdict->void_cause != nullptr) {
                d_waiting.push_front(index);
                continue;
            }
            d_outcome.errors_db.push_back(
                to_db(measurement.power / (1 + d_powers[index].own)));
            d_outcome.reception = measurement.reception.value_or(d_outcome.reception);
        }
    }

    PacketBenchSettings d_settings;
    Random d_random;
    TimingRule d_rule{ { 200e3, 2e-3, 0.35e-3, 2e-3, warmup_s }, length };
    PacketOutcome d_outcome;
    std::vector<Powers> d_powers;
    std::deque<std::size_t> d_waiting;
    std::deque<std::pair<double, Powers>> d_switches;
    Powers d_held = {};
    Link d_own;
    Link d_other;
    std::uint64_t d_read = 0;
    double d_free_s = 0.0;
    double d_level = 1.0;
};

} // namespace gr::irs
