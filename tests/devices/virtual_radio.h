// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "board.h"
#include "virtual_air.h"

#include <uhd/stream.hpp>
#include <uhd/types/device_addr.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <numeric>
#include <random>
#include <thread>
#include <utility>

//! The signal path, clock and command queue of the virtual USRP, in real time.
//! tests/support/virtual_usrp.py lists its settings.
class VirtualRadio
{
public:
    using Sample = std::complex<float>;

    explicit VirtualRadio(const uhd::device_addr_t& settings)
        : d_settings(settings),
          d_board(settings.get("board", "pins"), settings["changes"]),
          d_airs{ Air(settings["channel"], settings["changes"], number("ramp_s")),
                  Air(settings["channel1"], settings["changes"], number("ramp_s")) },
          d_events(settings["events"], std::ios::app),
          d_speed(1 + number("ppm") * 1e-6)
    {
        buffer_s = number("buffer_s");
    }

    std::atomic<double> rate_hz = 1e6;
    std::atomic<double> tuned_hz = 0.0;
    std::atomic<bool> shares_reference = false; //!< with the outside transmitter
    std::atomic<double> buffer_s = 0.0;         //!< a longer stall of the host overflows

    double number(const char* name) const { return d_settings.cast<double>(name, 0.0); }
    uhd::time_spec_t now() const
    {
        return d_epoch + (host_now_s() - d_origin_s) * d_speed;
    }

    void note(const std::string& event)
    {
        const std::lock_guard lock(d_mutex);
        d_events << event << '\n' << std::flush;
    }

    //! Throws or never returns, if the settings name this stage of the driver's work.
    void pass(const std::string& stage) const
    {
        const bool early = stage != "start" && stage != "stop" &&
                           (!d_streaming || host_now_s() < d_start_s + 0.5);
        if (!early && d_settings["fails"].find(stage) != std::string::npos) {
            throw std::runtime_error("LIBUSB_ERROR_NO_DEVICE at " + stage);
        }
        while (!early && d_settings["hangs"] == stage) {
            sleep_until(host_now_s() + 1);
        }
    }

    //! One first-in-first-out queue: a late command runs on arrival, a full queue blocks.
    void
    write_pins(std::uint32_t value, std::uint32_t outputs, const uhd::time_spec_t& time)
    {
        pass("command");
        if (time != 0.0 && time < std::exchange(d_last_time, time)) {
            note("command-time-decreased");
        }
        while (!d_queue.empty() && d_queue.front() <= host_now_s()) {
            d_queue.pop_front();
        }
        const double due_s =
            time == 0.0 ? 0.0 : d_origin_s + (time - d_epoch).get_real_secs() / d_speed;
        const double run_s =
            std::max({ due_s, host_now_s(), d_queue.empty() ? 0.0 : d_queue.back() });
        d_queue.push_back(run_s);
        if (d_queue.size() > number("depth") && run_s > host_now_s()) {
            note("queue-overrun");
            sleep_until(d_queue.front());
        }
        std::vector<unsigned> pins(32);
        std::iota(pins.begin(), pins.end(), 0);
        d_board.drive(
            pins, value, outputs, std::chrono::nanoseconds(std::llround(run_s * 1e9)));
    }

    void stream(bool on, double delay_s = 0.0)
    {
        pass(on ? "start" : "stop");
        d_start_s = host_now_s() + delay_s;
        d_count = 0;
        d_streaming = on;
    }

    //! `outs` has a place for each of the two channels, or null for one that is off.
    std::size_t receive(const std::array<Sample*, 2>& outs,
                        std::size_t count,
                        uhd::rx_metadata_t& metadata,
                        double timeout_s)
    {
        pass("read");
        metadata.reset();
        const double elapsed_s = d_count / rate_hz;
        const double due_s = host_time_of(d_count + count) + number("latency_s");
        if (!d_streaming || elapsed_s > number("dies_after_s") ||
            due_s > host_now_s() + timeout_s) {
            sleep_until(host_now_s() + timeout_s);
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        const bool ordered = elapsed_s > (d_overflows + 1) * number("overflow_every_s");
        if (ordered || host_now_s() - due_s > buffer_s) {
            d_overflows += ordered ? 1 : 0;
            const double gap_s = std::max(host_now_s() - due_s + restart(), 0.0137);
            d_count += static_cast<std::uint64_t>(gap_s * rate_hz);
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        sleep_until(due_s);
        metadata.has_time_spec = true;
        metadata.time_spec = d_epoch + ((d_start_s - d_origin_s) * d_speed + elapsed_s);
        for (std::size_t channel = 0; channel < outs.size(); ++channel) {
            if (outs[channel] != nullptr) {
                capture(d_airs[channel], outs[channel], count);
            }
        }
        d_count += count;
        return count;
    }

    //! Samples wait in a buffer and go on the air at the rate. A full buffer blocks.
    void transmit(const Sample* samples, std::size_t count)
    {
        pass("send");
        if (count < 2) {
            return;
        }
        d_sent_tone = std::arg(samples[1] * std::conj(samples[0])) / (2 * M_PI);
        if (!d_transmitting.exchange(true)) {
            note("transmitting " + std::to_string(std::lround(d_sent_tone * rate_hz)));
        }
        d_sent_s += count / rate_hz;
        if (d_sent_s > (d_underflows + 1) * number("underflow_every_s")) {
            ++d_underflows;
            sleep_until(sent_until_s() + 0.03);
        }
        {
            const std::lock_guard lock(d_mutex);
            if (const double now_s = host_now_s();
                d_bursts.empty() || now_s > d_bursts.back().second) {
                d_bursts.emplace_back(now_s, now_s);
            }
            d_bursts.back().second += count / rate_hz;
        }
        sleep_until(sent_until_s() - 0.1);
    }

    //! True once for each time that the transmitter's buffer has run dry.
    bool take_underflow()
    {
        const std::lock_guard lock(d_mutex);
        const bool dry =
            d_reported < d_bursts.size() && d_bursts[d_reported].second < host_now_s();
        d_reported += dry ? 1 : 0;
        return dry;
    }

private:
    double sent_until_s()
    {
        const std::lock_guard lock(d_mutex);
        return d_bursts.empty() ? 0.0 : d_bursts.back().second;
    }

    //! After an overrun UHD restarts an RFNoC radio by a command timed 50 ms ahead, which
    //! waits its turn in the queue. The radio rejects a late one. Returns the delay.
    double restart()
    {
        if (number("rfnoc") == 0) {
            return 0.0;
        }
        if (!d_queue.empty() && d_queue.back() > host_now_s() + 0.05) {
            note("late-stream-command");
            d_streaming = false;
        }
        return 0.05;
    }

    static void sleep_until(double host_s)
    {
        std::this_thread::sleep_for(std::chrono::duration<double>(host_s - host_now_s()));
    }
    double host_time_of(std::uint64_t sample) const
    {
        return d_start_s + sample / rate_hz / d_speed;
    }

    //! In cycles per sample. One that lies outside the band is not heard, and is 0.
    double outside_tone() const
    {
        if (d_carrier_hz == 0) {
            return d_tone + (shares_reference ? 0 : d_tone_offset_hz / rate_hz);
        }
        const double tone = (d_carrier_hz / d_speed - tuned_hz) / rate_hz;
        return std::abs(tone) < 0.5 ? tone : 0.0;
    }

    void capture(Air& air, Sample* out, std::size_t count)
    {
        air.read_log();
        const double tone = d_transmitting ? d_sent_tone.load() : outside_tone();
        std::unique_lock lock(d_mutex);
        const auto bursts = d_bursts;
        lock.unlock();
        const auto on_air = [&](double host_s) {
            return bursts.empty() ||
                   std::any_of(bursts.rbegin(), bursts.rend(), [&](const auto& burst) {
                       return burst.first <= host_s && host_s <= burst.second;
                   });
        };
        const double leakage = d_transmitting ? d_leakage : 0.0;
        const double elapsed_s = d_count / rate_hz;
        // A start-up burst that dies away, and a gain that creeps.
        const double gain = (d_transmitting || (d_tone != 0 && tone != 0) ? 1 : 0) *
                            (1 + d_burst * std::exp(-elapsed_s / 0.05)) *
                            std::pow(10.0, d_drift_db_per_s * elapsed_s / 20);
        // A sine and fresh noise for each sample would be too slow for a busy host.
        const std::complex<double> turn = std::polar(1.0, 2 * M_PI * tone);
        std::complex<double> phasor =
            std::polar(1.0, 2 * M_PI * std::fmod(tone * d_count, 1.0));
        for (std::size_t i = 0; i < count; ++i, phasor *= turn) {
            const double host_s = host_time_of(d_count + i);
            const std::complex<double> sample = (on_air(host_s) ? gain : 0.0) *
                                                    (air.field_at(host_s) + leakage) *
                                                    phasor +
                                                d_dc + d_noise * draw_noise();
            out[i] = Sample(std::clamp(sample.real(), -1.0, 1.0),
                            std::clamp(sample.imag(), -1.0, 1.0));
        }
    }

    //! Gaussian values in pairs of opposite sign, so that they have no mean.
    static std::vector<float> noise_table()
    {
        std::mt19937 random(2);
        std::normal_distribution<float> normal;
        std::vector<float> table;
        while (table.size() < 0x10000) {
            table.push_back(normal(random));
            table.push_back(-table.back());
        }
        return table;
    }
    std::complex<double> draw_noise()
    {
        const auto bits = d_random();
        return { d_noise_table[bits & 0xffff], d_noise_table[bits >> 16] };
    }

    const uhd::device_addr_t d_settings;
    Board d_board;
    Air d_airs[2];
    std::mutex d_mutex;
    std::ofstream d_events;
    const double d_speed;
    const double d_tone = number("tone");
    const double d_carrier_hz = number("carrier_hz");
    const double d_tone_offset_hz = number("tone_offset_hz");
    const double d_leakage = number("leakage");
    const double d_dc = number("dc");
    const double d_noise = number("noise");
    const double d_burst = number("burst");
    const double d_drift_db_per_s = number("drift_db_per_s");
    const uhd::time_spec_t d_epoch = 1.8e9; //!< as when set to the time of day
    const double d_origin_s = host_now_s();
    std::deque<double> d_queue;
    uhd::time_spec_t d_last_time;
    std::atomic<bool> d_streaming = false;
    std::atomic<bool> d_transmitting = false;
    std::atomic<double> d_sent_tone = 0.0;
    std::vector<std::pair<double, double>> d_bursts; //!< when the own tone is on the air
    std::size_t d_reported = 0; //!< bursts whose end has been reported
    double d_sent_s = 0.0;
    int d_underflows = 0;
    std::atomic<double> d_start_s = 0.0;
    std::uint64_t d_count = 0;
    int d_overflows = 0;
    std::mt19937 d_random{ 1 };
    const std::vector<float> d_noise_table = noise_table();
};
