// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "blocks/breakdown.h"
#include "blocks/messages.h"
#include "blocks/unowned.h"
#include "radios/driver_block.h"
#include "radios/file_source.h"
#include "radios/receiver.h"

#include <fmt/ranges.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/irs/defaults.h>
#include <gnuradio/zeromq/sub_source.h>

#include <algorithm>

namespace gr::irs {
namespace {

Receiver open_zmq(const std::string& address, const RadioSettings& settings)
{
    // Longer than any block: GNU Radio rests a source that gives nothing for 250 ms.
    constexpr int timeout_ms = 500;
    Receiver receiver = { zeromq::sub_source::make(sizeof(gr_complex),
                                                   1,
                                                   std::string(address).data(),
                                                   timeout_ms,
                                                   settings.zmq_tags),
                          settings.rate_hz,
                          fmt::format("a ZeroMQ stream, taken to be at {:g} MS/s",
                                      settings.rate_hz / 1e6) };
    receiver.traits.hint = settings.zmq_tags
                               ? "; if the sender passes no tags, leave out --zmq-tags"
                               : "; the sender must send complex float32, and if it "
                                 "passes tags, give --zmq-tags";
    return receiver;
}

Receiver open_file(const std::string& path, const RadioSettings& settings)
{
    return { make_file_source(path, settings.rate_hz),
             settings.rate_hz,
             fmt::format("a file or FIFO, taken to be at {:g} MS/s",
                         settings.rate_hz / 1e6) };
}

struct SourceKind {
    const char* prefix;
    Receiver (*open)(const std::string&, const RadioSettings&);
    bool tunes;
};

constexpr SourceKind kinds[] = { { "uhd:", open_usrp, true },
                                 { "soapy:", open_soapy, true },
                                 { "zmq:", open_zmq, false },
                                 { "file:", open_file, false } };

const SourceKind& kind_of(const std::string& source)
{
    for (const SourceKind& kind : kinds) {
        if (source.rfind(kind.prefix, 0) == 0) {
            return kind;
        }
    }
    refuse("--source is '{}', expected uhd:ARGS, soapy:ARGS, zmq:ADDRESS or file:PATH",
           source);
}

//! The crystals' error can carry a tone onto DC or out of the band. It has most room
//! either way at a quarter of the rate, so the radio is tuned to put it there.
RadioSettings with_tone_placed(RadioSettings settings)
{
    if (settings.place_tone && settings.tone_hz && settings.clock_source.empty() &&
        kind_of(settings.source).open == open_soapy) {
        const double offset_hz = std::abs(*settings.tone_hz);
        if (std::min(offset_hz, settings.rate_hz / 2 - offset_hz) <=
            default_tone_search_hz(*settings.frequency_hz)) {
            const double place_hz =
                std::copysign(std::round(settings.rate_hz / 4), *settings.tone_hz);
            *settings.frequency_hz += *settings.tone_hz - place_hz;
            settings.tone_hz = place_hz;
        }
    }
    return settings;
}

Receiver open_receiver(const RadioSettings& settings)
{
    const SourceKind& kind = kind_of(settings.source);
    try {
        return kind.open(settings.source.substr(settings.source.find(':') + 1), settings);
    } catch (const std::exception& error) {
        if (kind.open == open_file) {
            throw;
        }
        fail("cannot use the source {}: {}", settings.source, error.what());
    }
}

class radio_source_impl : public radio_source
{
public:
    radio_source_impl(Receiver receiver, const RadioSettings& settings)
        : gr::hier_block2("radio_source",
                          io_signature::make(0, 0, 0),
                          io_signature::make(receiver.ports.size(),
                                             receiver.ports.size(),
                                             sizeof(gr_complex))),
          d_receiver(std::move(receiver)),
          d_driver(make_driver_block(d_receiver, "the source " + settings.source)),
          d_tone_hz(tone_of(settings)),
          d_started_here(kind_of(settings.source).tunes)
    {
        const std::vector<int>& ports = d_receiver.ports;
        for (int port = 0; port <= *std::max_element(ports.begin(), ports.end());
             ++port) {
            const std::size_t output =
                std::find(ports.begin(), ports.end(), port) - ports.begin();
            if (output == ports.size()) {
                connect(d_driver, port, blocks::null_sink::make(sizeof(gr_complex)), 0);
            } else if (d_receiver.after) {
                connect(d_driver, port, d_receiver.after, output);
                connect(d_receiver.after, output, self(), output);
            } else {
                connect(d_driver, port, self(), output);
            }
        }
        if (!d_receiver.usrp.empty()) {
            message_port_register_hier_in(key::command);
            msg_connect(unowned(*this), key::command, d_driver, key::command);
        }
        d_logger->info("{}", granted());
        for (const std::string& warning : d_receiver.warnings) {
            d_logger->warn("{}", warning);
        }
    }

    double rate_hz() const override { return d_receiver.rate_hz; }
    std::optional<double> tone_hz() const override { return d_tone_hz; }
    std::string usrp() const override { return d_receiver.usrp; }
    double warmup_s() const override
    {
        return d_started_here ? default_warmup_s(rate_hz()) : 0.0;
    }
    std::string granted() const final
    {
        return d_receiver.granted +
               (d_tone_hz ? fmt::format("; tone at {:+g} kHz", *d_tone_hz / 1e3) : "");
    }
    std::string error() const override
    {
        return breakdown_upstream(d_receiver.after ? *d_receiver.after : *d_driver);
    }

private:
    const Receiver d_receiver;
    const block_sptr d_driver;
    const std::optional<double> d_tone_hz;
    const bool d_started_here;
};

} // namespace

std::vector<int> channels_of(const RadioSettings& settings)
{
    return settings.channels.empty() ? std::vector{ 0 } : settings.channels;
}

std::optional<double> tone_of(const RadioSettings& settings)
{
    return settings.transmit && settings.bands == 1
               ? settings.tone_hz.value_or(settings.rate_hz / 10)
               : settings.tone_hz;
}

void check_radio(const RadioSettings& settings)
{
    const SourceKind& kind = kind_of(settings.source);
    const bool usrp = kind.open == open_usrp;
    if (settings.gpio && !usrp) {
        refuse("a surface on a USRP's pins needs --source uhd:ARGS");
    }
    const double rate_hz = in_range("--rate", settings.rate_hz, 1, 1e10);
    in_range("--tone", tone_of(settings).value_or(0), -rate_hz / 2, rate_hz / 2);
    in_range("--frequency", settings.frequency_hz.value_or(0), 0, 1e13);
    in_range("--lo-offset", settings.lo_offset_hz, -1e10, 1e10);
    in_range("--gain", settings.gain_db.value_or(0), -200, 200);
    in_range("--transmit-gain", settings.transmit_gain_db.value_or(0), -200, 200);
    if (!settings.frequency_hz && (kind.open == open_soapy || settings.transmit)) {
        refuse("{} needs --frequency",
               settings.transmit ? "--transmit" : "a soapy: source");
    }
    if (!usrp && (settings.transmit || settings.lo_offset_hz != 0)) {
        refuse("--transmit and --lo-offset need a uhd: source");
    }
    if (!kind.tunes && (settings.gain_db || !settings.antenna.empty() ||
                        !settings.clock_source.empty() || !settings.time_source.empty() ||
                        !settings.stream_args.empty())) {
        refuse("a {} source has no --gain, --antenna, --clock-source, --time-source or "
               "--stream-args; set them where the samples come from",
               kind.prefix);
    }
    const std::vector<int> channels = channels_of(settings);
    for (const int channel : channels) {
        in_range("a channel of --channels", channel, 0, max_receivers - 1);
        if (std::count(channels.begin(), channels.end(), channel) > 1) {
            refuse("--channels names channel {} twice", channel);
        }
    }
    if (!kind.tunes && channels != std::vector{ 0 }) {
        refuse("a {} source has only channel 0; give --source again for each receiver",
               kind.prefix);
    }
    if (in_range("--bands", settings.bands, 1, max_bands) > 1 && settings.tone_hz) {
        refuse("give either --tone or --bands");
    }
    if (!settings.transmit &&
        (settings.transmit_gain_db || !settings.transmit_antenna.empty())) {
        refuse("--transmit-gain and --transmit-antenna need --transmit");
    }
}

std::string describe_channel(int channel,
                             const std::string& antenna,
                             double frequency_hz,
                             double gain_db)
{
    return fmt::format("; channel {}{}{}, {:.7g} MHz, gain {:g} dB",
                       channel,
                       antenna.empty() ? "" : " on ",
                       antenna,
                       frequency_hz / 1e6,
                       gain_db);
}

double gain_within(double wanted_db, double low_db, double high_db, Receiver& receiver)
{
    const double gain_db = std::clamp(wanted_db, low_db, high_db);
    if (gain_db != wanted_db) {
        receiver.warnings.push_back(
            fmt::format("a gain of {:g} dB is outside its range of {:g} to {:g} dB, so "
                        "it is set to {:g} dB",
                        wanted_db,
                        low_db,
                        high_db,
                        gain_db));
    }
    return gain_db;
}

void check_tuned(double frequency_hz, const RadioSettings& settings)
{
    if (std::abs(frequency_hz - *settings.frequency_hz) > settings.rate_hz / 100) {
        fail(
            "it tunes to {:.0f} Hz, not {:.0f} Hz", frequency_hz, *settings.frequency_hz);
    }
}

void check_offered(const char* flag,
                   const std::string& name,
                   const std::vector<std::string>& offered)
{
    if (offered.empty()) {
        fail("it offers no choice of {}", flag);
    }
    if (std::find(offered.begin(), offered.end(), name) == offered.end()) {
        fail("{} is '{}', but it offers {}", flag, name, fmt::join(offered, ", "));
    }
}

// The radio is opened first, so that it throws before the hierarchy exists.
radio_source::sptr radio_source::make(const RadioSettings& settings)
{
    check_radio(settings);
    const RadioSettings placed = with_tone_placed(settings);
    return gnuradio::make_block_sptr<radio_source_impl>(open_receiver(placed), placed);
}

} // namespace gr::irs
