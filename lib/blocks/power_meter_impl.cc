// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/packet_marker.h"
#include "blocks/power_kernel.h"
#include "blocks/probe_sync_impl.h"
#include "blocks/reception_message.h"
#include "timing/tone_finder.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/power_meter.h>

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

class power_meter_impl : public Guarded<power_meter>
{
public:
    power_meter_impl(double rate_hz,
                     int length,
                     std::optional<double> tone_hz,
                     double full_scale,
                     double tone_search_hz,
                     int bands)
        : gr::block("power_meter",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    reading_signature(bands)),
          d_rate_hz(rate_hz),
          d_length(length),
          d_tone_hz(tone_hz),
          d_full_scale(full_scale),
          d_tone_search_hz(
              in_range("the range of the tone search in Hz", tone_search_hz, 0, 1e10)),
          d_bands(bands),
          d_kernel(kernel_for(rate_hz))
    {
        set_tag_propagation_policy(TPP_DONT);
        // GNU Radio makes the buffer before a block twice its decimation, and takes no
        // other request. The usual 8192 samples cost a fast stream a wake-up every few
        // microseconds, so this asks for 2 ms.
        set_relative_rate(1, std::max<double>(length, std::min(1e-3 * rate_hz, 32768.0)));
    }

    void on_start() override
    {
        d_kernel = kernel_for(d_rate_hz);
        d_waiting.clear();
        d_anchor.reset();
        begin_tone_search();
        d_marker = PacketMarker(d_packets);
        if (d_marker.active()) {
            replace_tag(key::packet, to_message(PacketMark{ PacketMark::What::marked }));
        }
    }

    void mark_packets(const OwnPackets& packets) override
    {
        if (PacketMarker(packets).active() && d_tone_hz) {
            refuse(
                "either a tone is measured or our packets; give no tone with a preamble "
                "or a packet tag");
        }
        d_packets = packets;
    }

    void forecast(int /*outputs*/, gr_vector_int& inputs) override { inputs[0] = 1; }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const auto* const in = static_cast<const gr_complex*>(inputs[0]);
        auto* const out = static_cast<float*>(outputs[0]);
        const std::uint64_t first = nitems_read(0);
        const std::uint64_t end = first + available[0];
        get_tags_in_range(d_tags, 0, first, end);
        std::stable_sort(d_tags.begin(), d_tags.end(), tag_t::offset_compare);
        d_marker.look_at(in, first, end);

        std::uint64_t at = first;
        int produced = 0;
        for (auto tag = d_tags.begin(); at < end && produced < room;) {
            for (; tag != d_tags.end() && tag->offset == at; ++tag) {
                attempt(tag->key, [&] { take_tag(*tag); });
            }
            std::optional<PowerKernel::Reading> reading;
            const gr_complex* const samples = in + (at - first);
            const std::size_t taken = d_kernel.feed(
                samples, (tag == d_tags.end() ? end : tag->offset) - at, reading);
            at += taken;
            d_tone_renewed |= d_finder && d_finder->feed(samples, taken);
            if (reading) {
                while (const auto mark = d_marker.next(at, d_length)) {
                    add_item_tag(
                        0, nitems_written(0) + produced, key::packet, to_message(*mark));
                }
                tag_reading(produced, reading->clipped);
                if (const std::vector<float>& bands = d_kernel.bands(); !bands.empty()) {
                    std::copy(bands.begin(),
                              bands.end(),
                              static_cast<float*>(outputs[1]) + produced * bands.size());
                }
                out[produced++] = reading->power;
                follow_tone();
            }
        }
        consume_each(at - first);
        return produced;
    }

private:
    struct Anchor {
        std::uint64_t offset;
        std::int64_t time_ns;
    };

    PowerKernel kernel_for(double rate_hz) const
    {
        in_range("the sample rate in Hz", rate_hz, 1, 1e10);
        return { d_length,
                 d_tone_hz ? std::optional(*d_tone_hz / rate_hz) : std::nullopt,
                 d_full_scale,
                 d_bands };
    }

    void begin_tone_search()
    {
        if (d_tone_hz && d_tone_search_hz > 0) {
            d_finder.emplace(d_rate_hz, d_length, *d_tone_hz, d_tone_search_hz);
            d_tuned_hz = *d_tone_hz;
            replace_tag(key::tone, to_message(d_finder->tone()));
        }
    }

    //! Between two readings, so that each measures one frequency.
    void follow_tone()
    {
        if (d_finder && std::exchange(d_tone_renewed, false)) {
            const Tone& tone = d_finder->tone();
            if (std::exchange(d_tuned_hz, tone.tuned_hz) != tone.tuned_hz) {
                d_kernel.tune(tone.tuned_hz / d_rate_hz);
            }
            replace_tag(key::tone, to_message(tone));
        }
    }

    std::int64_t time_of(std::uint64_t offset) const
    {
        return d_anchor->time_ns +
               to_ns(static_cast<std::int64_t>(offset - d_anchor->offset) / d_rate_hz);
    }

    void take_tag(const tag_t& tag)
    {
        if (tag.key == key::rx_time) {
            const std::int64_t time_ns = time_tag_ns(tag.value);
            if (!d_anchor ||
                std::abs(to_seconds(time_ns - time_of(tag.offset))) * d_rate_hz > 0.5) {
                d_kernel.discard_unfinished();
            }
            anchor_at(tag.offset, time_ns);
        } else if (tag.key == key::rx_rate) {
            take_rate(tag.offset, pmt::to_double(tag.value));
        } else if (!d_marker.take(tag)) {
            d_waiting.push_back(tag);
        }
    }

    void take_rate(std::uint64_t offset, double rate_hz)
    {
        if (rate_hz != d_rate_hz) {
            d_kernel = kernel_for(rate_hz);
            if (d_anchor) {
                anchor_at(offset, time_of(offset));
            }
            d_rate_hz = rate_hz;
            begin_tone_search();
        }
        replace_tag(key::rx_rate, pmt::from_double(rate_hz / d_length));
    }

    void anchor_at(std::uint64_t offset, std::int64_t time_ns)
    {
        d_anchor = { offset, time_ns };
        replace_tag(
            key::rx_time,
            time_tag(std::max<std::int64_t>(0, time_of(offset - d_kernel.unfinished()))));
    }

    void replace_tag(const pmt::pmt_t& name, const pmt::pmt_t& value)
    {
        auto tag = std::find_if(d_waiting.begin(), d_waiting.end(), [&](const tag_t& t) {
            return t.key == name;
        });
        if (tag == d_waiting.end()) {
            tag = d_waiting.emplace(tag);
            tag->key = name;
        }
        tag->value = value;
    }

    void tag_reading(int index, bool clipped)
    {
        if (clipped) {
            replace_tag(key::clipped, pmt::PMT_T);
        }
        for (const tag_t& tag : d_waiting) {
            add_item_tag(0, nitems_written(0) + index, tag.key, tag.value, tag.srcid);
        }
        d_waiting.clear();
    }

    double d_rate_hz;
    const int d_length;
    const std::optional<double> d_tone_hz;
    const double d_full_scale;
    const double d_tone_search_hz;
    const int d_bands;
    PowerKernel d_kernel;
    OwnPackets d_packets;
    PacketMarker d_marker;
    std::optional<ToneFinder> d_finder;
    bool d_tone_renewed = false;
    double d_tuned_hz = 0.0;
    std::optional<Anchor> d_anchor;
    std::vector<tag_t> d_tags;
    std::vector<tag_t> d_waiting; //!< for the unfinished reading
};

} // namespace

power_meter::sptr power_meter::make(double rate_hz,
                                    int length,
                                    std::optional<double> tone_hz,
                                    double full_scale)
{
    return make_searching(rate_hz, length, tone_hz, full_scale, 0.0);
}

power_meter::sptr power_meter::make_searching(double rate_hz,
                                              int length,
                                              std::optional<double> tone_hz,
                                              double full_scale,
                                              double tone_search_hz)
{
    return gnuradio::make_block_sptr<power_meter_impl>(
        rate_hz, length, tone_hz, full_scale, tone_search_hz, 1);
}

power_meter::sptr
power_meter::make_for_bands(double rate_hz, int length, int bands, double full_scale)
{
    return gnuradio::make_block_sptr<power_meter_impl>(
        rate_hz, length, std::nullopt, full_scale, 0.0, bands);
}

std::vector<gr_complex> band_comb(int bands) { return comb(bands); }

} // namespace gr::irs
