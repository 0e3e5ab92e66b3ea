// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"
#include "base/checks.h"
#include "blocks/messages.h"
#include "blocks/unowned.h"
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
    return { zeromq::sub_source::make(sizeof(gr_complex),
                                      1,
                                      std::string(address).data(),
                                      timeout_ms,
                                      settings.zmq_tags),
             settings.rate_hz };
}

Receiver open_file(const std::string& path, const RadioSettings& settings)
{
    return { make_file_source(path, settings.rate_hz), settings.rate_hz };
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

Receiver open_receiver(const RadioSettings& settings)
{
    check_radio(settings);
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
          d_tone_hz(tone_of(settings)),
          d_started_here(kind_of(settings.source).tunes)
    {
        const std::vector<int>& ports = d_receiver.ports;
        for (int port = 0; port <= *std::max_element(ports.begin(), ports.end());
             ++port) {
            const std::size_t output =
                std::find(ports.begin(), ports.end(), port) - ports.begin();
            if (output == ports.size()) {
                connect(d_receiver.source,
                        port,
                        blocks::null_sink::make(sizeof(gr_complex)),
                        0);
            } else if (d_receiver.after) {
                connect(d_receiver.source, port, d_receiver.after, output);
                connect(d_receiver.after, output, self(), output);
            } else {
                connect(d_receiver.source, port, self(), output);
            }
        }
        if (!d_receiver.usrp.empty()) {
            message_port_register_hier_in(key::command);
            msg_connect(unowned(*this), key::command, d_receiver.source, key::command);
        }
    }

    double rate_hz() const override { return d_receiver.rate_hz; }
    std::optional<double> tone_hz() const override { return d_tone_hz; }
    std::string usrp() const override { return d_receiver.usrp; }
    double warmup_s() const override
    {
        return d_started_here ? default_warmup_s(rate_hz()) : 0.0;
    }

private:
    const Receiver d_receiver;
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
    return gnuradio::make_block_sptr<radio_source_impl>(open_receiver(settings),
                                                        settings);
}

} // namespace gr::irs
