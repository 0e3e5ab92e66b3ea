// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/radio_flags.h"

#include "aim/objective.h"
#include "base/checks.h"

#include <algorithm>
#include <cmath>

namespace gr::irs::app {
namespace {

constexpr const char* source_help = "uhd:ARGS, soapy:ARGS, zmq:ADDRESS (a PUB sink) or "
                                    "file:PATH (complex float32; a FIFO is live)";

void declare_tuning(Flags& flags, RadioSettings& radio)
{
    flags.add("--frequency", radio.frequency_hz, "Centre frequency in Hz");
    flags.add("--gain",
              radio.gain_db,
              "Receive gain in dB (default: half the range; 32 for a HackRF)");
    flags.add("--antenna", radio.antenna, "Receive antenna");
    flags.add("--lo-offset",
              radio.lo_offset_hz,
              "Hz by which a USRP's oscillator is moved off the centre");
    flags.add(
        "--tone", radio.tone_hz, "Measure only a tone this many Hz from the centre");
    flags.add("--transmit",
              radio.transmit,
              "Send that tone from the same USRP (default: at a tenth of the rate)");
    flags.add("--transmit-gain",
              radio.transmit_gain_db,
              "Transmit gain in dB (default: half the range)");
    flags.add("--transmit-antenna", radio.transmit_antenna, "Transmit antenna");
    flags.add("--zmq-tags", radio.zmq_tags, "The ZeroMQ sender passes tags");
    flags.add("--clock-source",
              radio.clock_source,
              "The radio's frequency reference, such as external or gpsdo");
    flags.add(
        "--time-source", radio.time_source, "Its reference for the second, likewise");
    flags.add("--stream-args",
              radio.stream_args,
              "KEY=VALUE,... for the driver's stream; an unknown key lists the others");
}

bool tunes(const std::string& source)
{
    return source.rfind("uhd:", 0) == 0 || source.rfind("soapy:", 0) == 0;
}

} // namespace

void declare_radio_flags(Flags& flags, RadioSettings& radio)
{
    flags.section("Radio");
    flags.add("--source", radio.source, source_help).required();
    radio.place_tone = true;
    flags.add("--rate", radio.rate_hz, "Sample rate in Hz").required();
    declare_tuning(flags, radio);
}

void RadiosFlags::declare(Flags& flags)
{
    flags.section("Radio");
    flags
        .add_repeated(
            "--source",
            d_sources,
            source_help +
                std::string("; or a link's reports: readings:PATH, readings:exec:PROGRAM "
                            "or readings:udp:HOST:PORT. Again for each further receiver"))
        .required();
    flags.add("--channels",
              d_channels,
              "Channels of the first source, each a receiver (default: 0)");
    flags.add("--rate", d_rate_hz, "Sample rate in Hz; a radio needs it");
    declare_tuning(flags, d_first);
}

int RadiosFlags::receivers() const
{
    return std::max<std::size_t>(d_channels.size(), 1) + d_sources.size() - 1;
}

std::vector<RadioSettings> RadiosFlags::radios(int bands, bool search_tone) const
{
    if (!d_rate_hz) {
        refuse("--rate is required; see --help");
    }
    RadioSettings first = d_first;
    first.rate_hz = *d_rate_hz;
    first.source = d_sources.at(0);
    first.bands = bands;
    // One tone is measured in every stream, so every radio must move it alike.
    first.place_tone = search_tone &&
                       std::all_of(d_sources.begin(),
                                   d_sources.end(),
                                   [](const std::string& source) {
                                       return source.rfind("soapy:", 0) == 0;
                                   }) &&
                       first.clock_source.empty();
    for (const double channel : d_channels) {
        if (channel != std::floor(in_range(
                           "a channel of --channels", channel, 0, max_receivers - 1))) {
            refuse("--channels holds {}, expected whole numbers", channel);
        }
        first.channels.push_back(channel);
    }
    std::vector<RadioSettings> radios = { first };
    for (auto source = d_sources.begin() + 1; source != d_sources.end(); ++source) {
        if (std::find(d_sources.begin(), source, *source) != source) {
            refuse("--source {} is given twice; for two channels of one radio, give "
                   "--channels 0,1",
                   *source);
        }
        RadioSettings& radio = radios.emplace_back(
            RadioSettings{ *source, first.rate_hz, first.frequency_hz, first.gain_db });

        radio.zmq_tags = first.zmq_tags;
        radio.bands = bands;
        radio.place_tone = first.place_tone;
    }
    const bool any_tunes = std::any_of(d_sources.begin(), d_sources.end(), tunes);
    for (RadioSettings& radio : radios) {
        radio.gain_db = any_tunes && !tunes(radio.source) ? std::nullopt : radio.gain_db;
    }
    return radios;
}

} // namespace gr::irs::app
