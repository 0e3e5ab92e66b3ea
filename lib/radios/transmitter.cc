// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/transmitter.h"

#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "radios/receiver.h"
#include "timing/comb.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

#include <algorithm>
#include <numeric>
#include <thread>
#include <utility>

namespace gr::irs {
namespace {

constexpr double amplitude = 0.5;
//! Covers a packet's way to the antenna, and a sample's way back.
constexpr std::int64_t round_trip_ns = 10'000'000;

//! Tells from when samples arrive how late, at most, each was captured on the host's
//! clock.
class CaptureTimes
{
public:
    explicit CaptureTimes(double rate_hz) : d_rate_hz(rate_hz) {}

    void tag(std::uint64_t sample, std::int64_t radio_ns)
    {
        if (radio_ns < stream_ns(sample) - round_trip_ns) {
            d_offset_ns.reset();
        }
        d_tagged_sample = sample;
        d_tagged_ns = radio_ns;
    }

    void arrived(std::uint64_t sample, std::int64_t host_ns)
    {
        // The promptest arrival counts, and is aged by 500 ppm for the clocks' drift.
        const std::int64_t offset_ns = host_ns - stream_ns(sample);
        const std::int64_t aged_ns = (host_ns - std::exchange(d_host_ns, host_ns)) / 2000;
        d_offset_ns =
            d_offset_ns ? std::min(*d_offset_ns + aged_ns, offset_ns) : offset_ns;
    }

    std::int64_t host_ns(std::uint64_t sample) const
    {
        return stream_ns(sample) + d_offset_ns.value_or(0);
    }

private:
    std::int64_t stream_ns(std::uint64_t sample) const
    {
        return d_tagged_ns +
               to_ns(static_cast<std::int64_t>(sample - d_tagged_sample) / d_rate_hz);
    }

    double d_rate_hz;
    std::uint64_t d_tagged_sample = 0;
    std::int64_t d_tagged_ns = 0;
    std::int64_t d_host_ns = 0;
    std::optional<std::int64_t> d_offset_ns;
};

::uhd::tx_streamer::sptr open_stream(::uhd::usrp::multi_usrp& device, int channels)
{
    ::uhd::stream_args_t arguments("fc32");
    arguments.channels.resize(channels);
    std::iota(arguments.channels.begin(), arguments.channels.end(), 0);
    return device.get_tx_stream(arguments);
}

class transmitter_impl : public Guarded<Internal<gr::sync_block>>
{
public:
    transmitter_impl(const ::uhd::usrp::multi_usrp::sptr& device,
                     int channels,
                     const RadioSettings& settings)
        : gr::sync_block(
              "transmitter",
              io_signature::make(1, io_signature::IO_INFINITE, sizeof(gr_complex)),
              io_signature::make(1, io_signature::IO_INFINITE, sizeof(gr_complex))),
          d_device(device),
          d_stream(open_stream(*device, channels)),
          d_comb(settings.bands > 1 ? comb(settings.bands)
                                    : std::vector<gr_complex>{ 1.0F }),
          d_turns_per_sample(tone_of(settings).value_or(0) / device->get_tx_rate(0)),
          d_rate_hz(device->get_rx_rate(channels_of(settings)[0])),
          d_times(d_rate_hz)
    {
        set_tag_propagation_policy(TPP_ONE_TO_ONE);
        set_min_output_buffer(radio_buffer_samples);
    }

    ~transmitter_impl() override { join(); }

    void on_start() override
    {
        join();
        d_times = CaptureTimes(d_rate_hz);
        d_dry_since_ns = host_now_ns();
        d_sending = true;
        d_thread =
            std::thread([this] { or_break_down([this] { send_until_stopped(); }); });
    }

    bool stop() override
    {
        join();
        return true;
    }

    int work(int count,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        bool on_air = false;
        or_break_down([&] { on_air = tone_was_on_air(count); });
        if (!breakdown().empty()) {
            return WORK_DONE;
        }
        for (std::size_t i = 0; i < outputs.size(); ++i) {
            auto* const out = static_cast<gr_complex*>(outputs[i]);
            if (on_air) {
                std::copy_n(static_cast<const gr_complex*>(inputs[i]), count, out);
            } else {
                std::fill_n(out, count, gr_complex(NAN, NAN));
            }
        }
        return count;
    }

private:
    template <typename Action>
    void or_break_down(const Action& action)
    {
        try {
            action();
        } catch (const std::exception& error) {
            break_down(fmt::format("the transmitter failed: {}", error.what()));
        }
    }

    bool tone_was_on_air(int count)
    {
        const std::int64_t now_ns = host_now_ns();
        get_tags_in_window(d_tags, 0, 0, count, key::rx_time);
        std::int64_t first_ns = d_times.host_ns(nitems_read(0));
        for (const tag_t& tag : d_tags) {
            d_times.tag(tag.offset, time_tag_ns(tag.value));
        }
        d_times.arrived(nitems_read(0) + count, now_ns);
        if (nitems_read(0) == 0) {
            first_ns = d_times.host_ns(0);
        }
        // The radio's report takes the same way as the samples that it is about.
        if (radio_ran_dry()) {
            d_dry_since_ns = host_now_ns();
        }
        if (d_dry_since_ns && d_last_send_ns > *d_dry_since_ns) {
            d_dry_since_ns.reset();
            d_on_air_ns = host_now_ns() + round_trip_ns;
        }
        return !d_dry_since_ns && first_ns >= d_on_air_ns;
    }

    bool radio_ran_dry()
    {
        using Report = ::uhd::async_metadata_t;
        constexpr int gaps =
            Report::EVENT_CODE_UNDERFLOW | Report::EVENT_CODE_UNDERFLOW_IN_PACKET |
            Report::EVENT_CODE_SEQ_ERROR | Report::EVENT_CODE_SEQ_ERROR_IN_BURST;
        bool dry = false;
        for (Report report; d_stream->recv_async_msg(report, 0.0);) {
            dry |= (report.event_code & gaps) != 0;
        }
        if (dry && !std::exchange(d_warned, true)) {
            d_logger->warn("the transmitter ran dry; probes that this cuts are repeated. "
                           "If it keeps happening, lower the sample rate");
        }
        return dry;
    }

    void send_until_stopped()
    {
        std::vector<gr_complex> packet(d_stream->get_max_num_samps());
        const std::vector<gr_complex> zeros(packet.size());
        std::vector<const void*> channels(d_stream->get_num_channels(), zeros.data());
        channels[0] = packet.data();
        const std::complex<double> turn = std::polar(1.0, 2 * pi * d_turns_per_sample);
        ::uhd::tx_metadata_t metadata;
        metadata.start_of_burst = true;
        std::size_t phase = 0; // within the comb's period
        for (double turns = 0.0; d_sending;) {
            std::complex<double> sample = std::polar(amplitude, 2 * pi * turns);
            std::size_t at = phase;
            for (gr_complex& out : packet) {
                out = d_comb[at] * gr_complex(std::exchange(sample, sample * turn));
                at = at + 1 < d_comb.size() ? at + 1 : 0;
            }
            const std::int64_t begun_ns = host_now_ns();
            const std::size_t sent = d_stream->send(channels, packet.size(), metadata);
            turns = std::fmod(turns + sent * d_turns_per_sample, 1.0);
            phase = (phase + sent) % d_comb.size();
            if (sent > 0) {
                metadata.start_of_burst = false;
                d_last_send_ns = begun_ns;
            }
        }
        metadata.end_of_burst = true;
        d_stream->send(channels, 0, metadata);
    }

    void join()
    {
        d_sending = false;
        if (d_thread.joinable()) {
            d_thread.join();
        }
    }

    const ::uhd::usrp::multi_usrp::sptr d_device;
    const ::uhd::tx_streamer::sptr d_stream;
    const std::vector<gr_complex> d_comb; //!< one period; a constant for one band
    const double d_turns_per_sample;
    const double d_rate_hz;
    CaptureTimes d_times;
    std::vector<tag_t> d_tags;
    // On the host's clock.
    std::optional<std::int64_t> d_dry_since_ns; //!< nothing once sending has resumed
    std::int64_t d_on_air_ns = 0;
    std::atomic<std::int64_t> d_last_send_ns = 0; //!< when the last that succeeded began
    bool d_warned = false;
    std::atomic<bool> d_sending = false;
    std::thread d_thread;
};

} // namespace

block_sptr make_transmitter(const ::uhd::usrp::multi_usrp::sptr& device,
                            int channels,
                            const RadioSettings& settings)
{
    return gnuradio::make_block_sptr<transmitter_impl>(device, channels, settings);
}

} // namespace gr::irs
