// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "sim/bench.h"
#include "sim/given_channel.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/channel_sim.h>

#include <deque>
#include <mutex>
#include <thread>
#include <utility>

namespace gr::irs {
namespace {

constexpr std::size_t max_waiting = 1 << 16;

Air air_for(const ChannelSettings& settings)
{
    const auto& given = settings.coefficients;
    if (settings.scene && !given.empty()) {
        refuse("both a scene and coefficients are given; choose one");
    }
    const Listeners listeners = { settings.receivers,
                                  settings.bands,
                                  settings.bandwidth_hz != 0 || settings.bands == 1
                                      ? settings.bandwidth_hz
                                      : settings.rate_hz };
    if (settings.channel) {
        if (settings.scene || !given.empty()) {
            refuse("a channel is given beside a scene or coefficients; choose one");
        }
        return air_of(*settings.channel, settings.elements, listeners);
    }
    if (settings.scene) {
        return {
            *settings.scene, settings.elements, settings.columns, settings.seed, listeners
        };
    }
    if (given.empty()) {
        return { settings.scenario, settings.elements, settings.seed, listeners };
    }
    if (given.size() % listeners.powers() != 0) {
        refuse("{} channel coefficients do not make {} channels of equal length",
               given.size(),
               listeners.powers());
    }
    const std::size_t length = given.size() / listeners.powers();
    std::vector<Channel> channels;
    for (auto first = given.begin(); first != given.end(); first += length) {
        channels.push_back({ *first, { first + 1, first + length } });
    }
    return { std::move(channels), listeners };
}

io_signature::sptr outputs_for(int receivers)
{
    in_range("the number of receivers", receivers, 1, max_receivers);
    return io_signature::make(receivers, receivers, sizeof(gr_complex));
}

Bench bench_for(const ChannelSettings& settings)
{
    return { Surface(settings.elements, settings.levels, settings.states),
             air_for(settings),
             { settings.rate_hz,
               settings.noise_power,
               settings.delay_s,
               settings.settle_s,
               settings.seed,
               settings.packet_share,
               settings.preamble,
               settings.neighbour_share,
               settings.idle_s } };
}

class channel_sim_impl : public Guarded<channel_sim>
{
public:
    explicit channel_sim_impl(const ChannelSettings& settings)
        : gr::block("channel_sim",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    outputs_for(settings.receivers)),
          d_rate_hz(settings.rate_hz),
          d_noise_power(settings.noise_power),
          d_bench(bench_for(settings))
    {
        if (!settings.coefficients.empty() && d_noise_power == 1 &&
            d_bench.optimum_power() < 1e-3) {
            d_logger->warn(
                "the coefficients give at most {:.0f} dB over the noise power of 1; "
                "if they are path gains, give the noise power in their unit",
                to_db(d_bench.optimum_power()));
        }
        // No tag crosses the air.
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(key::applied);
        handle(key::probe,
               [this](const pmt::pmt_t& message) { on_probe(probe_from(message)); });
        // This port says that the sender of the probes has ended. The blocks downstream
        // notice their own end only while samples flow.
        set_msg_handler(pmt::intern("system"),
                        [this](const pmt::pmt_t& /*message*/) { d_sender_ended = true; });
    }

    double snr_db(const Configuration& configuration) const override
    {
        return each_snr_db(configuration)[0];
    }

    std::vector<double> each_snr_db(const Configuration& configuration) const override
    {
        const std::lock_guard lock(d_air_mutex);
        std::vector<double> values = d_bench.powers_of(configuration);
        for (double& value : values) {
            value = to_db(value / d_noise_power);
        }
        return values;
    }

    double optimum_snr_db() const override
    {
        const std::lock_guard lock(d_air_mutex);
        return to_db(d_bench.optimum_power() / d_noise_power);
    }

    void move_receiver(const Scene::Point& position_m) override
    {
        const std::lock_guard lock(d_air_mutex);
        d_bench.move_receiver(position_m);
    }

    void on_start() override
    {
        d_waiting.clear();
        d_free_running = false;
        d_sender_ended = false;
        d_tagged = false;
        // probe_sync would otherwise wait for samples, which wait for the first probe.
        message_port_pub(key::applied,
                         dictionary({ { key::clock, pmt::intern("simulation") } }));
    }

    void forecast(int /*outputs*/, gr_vector_int& inputs) override { inputs[0] = 1; }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const auto* const in = static_cast<const gr_complex*>(inputs[0]);
        std::vector<gr_complex*> outs(outputs.size());
        const std::uint64_t wanted = std::min(room, available[0]);
        const std::int64_t start_ns = d_bench.now_ns();
        std::uint64_t done = 0;
        std::unique_lock lock(d_air_mutex);
        while (const std::uint64_t count =
                   done < wanted ? std::min(wanted - done, samples_due()) : 0) {
            for (std::size_t i = 0; i < outs.size(); ++i) {
                outs[i] = static_cast<gr_complex*>(outputs[i]) + done;
            }
            d_bench.transmit(in + done, outs, count);
            done += count;
        }
        lock.unlock();
        if (done > 0 && !std::exchange(d_tagged, true)) {
            for (std::size_t i = 0; i < outs.size(); ++i) {
                add_item_tag(i, nitems_written(i), key::rx_time, time_tag(start_ns));
                add_item_tag(
                    i, nitems_written(i), key::rx_rate, pmt::from_double(d_rate_hz));
            }
        }
        // The scheduler calls again at once when nothing is produced.
        d_idle_us = done > 0 ? 0 : std::min(2 * d_idle_us + 20, 2000);
        std::this_thread::sleep_for(std::chrono::microseconds(d_idle_us));
        consume_each(done);
        return done;
    }

private:
    void on_probe(Probe probe)
    {
        try {
            check_levels(probe, d_bench.surface().levels());
            d_bench.surface().check(probe.configuration);
        } catch (const std::invalid_argument& error) {
            // The run would wait for this probe for ever.
            if (probe.planned()) {
                message_port_pub(
                    key::applied,
                    error_message(
                        fmt::format("a probe does not fit the simulated surface: {}",
                                    error.what()),
                        probe.run));
            }
            throw;
        }
        if (!d_waiting.empty() && probe.supersedes(d_waiting.back())) {
            d_waiting.clear();
        }
        if (d_waiting.size() >= max_waiting) {
            refuse("{} probes are already waiting", max_waiting);
        }
        d_waiting.push_back(std::move(probe));
    }

    std::uint64_t samples_due()
    {
        if (d_bench.remaining() == 0 && !d_waiting.empty()) {
            // A configuration set by hand is part of no run, so none follows it. One
            // with no time to be held for stays until a link has reported on it.
            const Probe& next = d_waiting.front();
            d_free_running = next.last || !next.planned() || next.hold_s == 0;
            attempt(key::probe, [&] {
                message_port_pub(key::applied,
                                 to_message(d_bench.apply(std::move(d_waiting.front()))));
            });
            d_waiting.pop_front();
        }
        return d_bench.remaining() == 0 && (d_free_running || d_sender_ended)
                   ? UINT64_MAX
                   : d_bench.remaining();
    }

    const double d_rate_hz;
    const double d_noise_power;
    mutable std::mutex d_air_mutex; //!< other threads score and move the channel
    Bench d_bench;
    std::deque<Probe> d_waiting;
    bool d_free_running = false;
    bool d_sender_ended = false;
    bool d_tagged = false;
    int d_idle_us = 0;
};

} // namespace

channel_sim::sptr channel_sim::make(const ChannelSettings& settings)
{
    return gnuradio::make_block_sptr<channel_sim_impl>(settings);
}

} // namespace gr::irs
