// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/radio_flags.h"

#include "base/checks.h"
#include "live/file_source.h"

#include <gnuradio/analog/sig_source.h>
#include <gnuradio/soapy/source.h>
#include <gnuradio/top_block.h>
#include <gnuradio/uhd/usrp_sink.h>
#include <gnuradio/uhd/usrp_source.h>
#include <gnuradio/zeromq/sub_source.h>

namespace gr::irs::app {
namespace {

//! Drivers clip a frequency that is out of range without a word.
void check_tuned(double frequency_hz, const RadioFlags& flags)
{
    if (std::abs(frequency_hz - *flags.frequency_hz) > *flags.rate_hz / 100) {
        fail("it tunes to {:.0f} Hz, not {:.0f} Hz", frequency_hz, *flags.frequency_hz);
    }
}

void tune(uhd::usrp_block& usrp,
          const RadioFlags& flags,
          std::optional<double> gain_db,
          const std::string& antenna)
{
    usrp.set_samp_rate(*flags.rate_hz);
    if (!antenna.empty()) {
        usrp.set_antenna(antenna);
    }
    if (gain_db) {
        usrp.set_gain(*gain_db);
    } else {
        usrp.set_normalized_gain(0.5);
    }
    if (flags.frequency_hz) {
        usrp.set_center_freq(
            flags.lo_offset_hz == 0
                ? ::uhd::tune_request_t(*flags.frequency_hz)
                : ::uhd::tune_request_t(*flags.frequency_hz, flags.lo_offset_hz));
        check_tuned(usrp.get_center_freq(), flags);
    }
}

//! An X4xx's pins belong to no radio until they are routed to one, which no message can
//! do.
void route_gpio(uhd::usrp_source& usrp)
{
    const auto device = usrp.get_device();
    if (device->get_mboard_name().rfind("x4", 0) == 0) {
        for (const std::string& port : device->get_gpio_src_banks()) {
            device->set_gpio_src(port, std::vector<std::string>(12, "DB0_RF0"));
        }
    }
}

Radio open_usrp(const RadioFlags& flags,
                const std::string& arguments,
                const top_block_sptr& graph,
                bool gpio)
{
    ::uhd::stream_args_t stream("fc32");
    // gr-uhd passes on samples, and handles commands, only between packets.
    const double packet = *flags.rate_hz * 0.25e-3;
    if (packet < 350) {
        stream.args["spp"] = std::to_string(std::max(32, static_cast<int>(packet)));
    }
    const auto receiver = uhd::usrp_source::make(arguments, stream);
    tune(*receiver, flags, flags.gain_db, flags.antenna);
    if (gpio) {
        route_gpio(*receiver);
    }
    if (flags.transmit) {
        const auto transmitter =
            uhd::usrp_sink::make(arguments, ::uhd::stream_args_t("fc32"));
        tune(*transmitter, flags, flags.transmit_gain_db, flags.transmit_antenna);
        graph->connect(
            analog::sig_source_c::make(
                transmitter->get_samp_rate(), analog::GR_COS_WAVE, *flags.tone_hz(), 0.5),
            0,
            transmitter,
            0);
    }
    return { receiver,
             receiver->get_samp_rate(),
             receiver->get_device()->get_mboard_name() };
}

Radio open_soapy(const RadioFlags& flags, const std::string& arguments)
{
    const auto receiver = soapy::source::make(arguments, "fc32", 1);
    receiver->set_sample_rate(0, *flags.rate_hz);
    receiver->set_frequency(0, *flags.frequency_hz);
    check_tuned(receiver->get_frequency(0), flags);
    if (!flags.antenna.empty()) {
        receiver->set_antenna(0, flags.antenna);
    }
    // Automatic gain would flatten the very differences that are measured.
    if (receiver->has_gain_mode(0)) {
        receiver->set_gain_mode(0, false);
    }
    const soapy::range_t range = receiver->get_gain_range(0);
    receiver->set_gain(0,
                       flags.gain_db.value_or((range.minimum() + range.maximum()) / 2));
    return { receiver, receiver->get_sample_rate(0) };
}

std::pair<std::string, std::string> split_source(const std::string& source)
{
    const std::size_t colon = source.find(':');
    const std::string kind = source.substr(0, colon);
    if (colon == std::string::npos ||
        (kind != "uhd" && kind != "soapy" && kind != "zmq" && kind != "file")) {
        refuse(
            "--source is '{}', expected uhd:ARGS, soapy:ARGS, zmq:ADDRESS or file:PATH",
            source);
    }
    return { kind, source.substr(colon + 1) };
}

} // namespace

void RadioFlags::declare(Flags& flags)
{
    flags.section("Radio");
    flags
        .add("--source",
             source,
             "uhd:ARGS, soapy:ARGS, zmq:ADDRESS (a PUB sink) or file:PATH (complex "
             "float32; a FIFO is live)")
        .required();
    flags.add("--rate", rate_hz, "Sample rate in Hz").required();
    flags.add("--frequency", frequency_hz, "Centre frequency in Hz");
    flags.add("--gain", gain_db, "Receive gain in dB (default: half the range)");
    flags.add("--antenna", antenna, "Receive antenna");
    flags.add("--lo-offset",
              lo_offset_hz,
              "Hz by which a USRP's oscillator is moved off the centre");
    flags.add(
        "--tone", given_tone_hz, "Measure only a tone this many Hz from the centre");
    flags.add("--transmit",
              transmit,
              "Send that tone from the same USRP (default: at a tenth of the rate)");
    flags.add("--transmit-gain",
              transmit_gain_db,
              "Transmit gain in dB (default: half the range)");
    flags.add("--transmit-antenna", transmit_antenna, "Transmit antenna");
    flags.add("--zmq-tags", zmq_tags, "The ZeroMQ sender passes tags");
}

void RadioFlags::check() const
{
    const std::string kind = split_source(source).first;
    in_range("--rate", *rate_hz, 1, 1e10);
    in_range("--tone", tone_hz().value_or(0), -*rate_hz / 2, *rate_hz / 2);
    if (!frequency_hz && (kind == "soapy" || transmit)) {
        refuse("{} needs --frequency", transmit ? "--transmit" : "a soapy: source");
    }
    if (kind != "uhd" && (transmit || lo_offset_hz != 0)) {
        refuse("--transmit and --lo-offset need a uhd: source");
    }
    if (kind != "uhd" && kind != "soapy" && (gain_db || !antenna.empty())) {
        refuse("a {}: source has no --gain or --antenna; set them where the samples come "
               "from",
               kind);
    }
    if (!transmit && (transmit_gain_db || !transmit_antenna.empty())) {
        refuse("--transmit-gain and --transmit-antenna need --transmit");
    }
}

std::optional<double> RadioFlags::tone_hz() const
{
    return transmit ? given_tone_hz.value_or(*rate_hz / 10) : given_tone_hz;
}

Radio RadioFlags::open(const top_block_sptr& graph, bool gpio) const
{
    auto [kind, rest] = split_source(source);
    if (kind == "file") {
        return { make_file_source(rest, *rate_hz), *rate_hz };
    }
    try {
        if (kind == "zmq") {
            return { zeromq::sub_source::make(
                         sizeof(gr_complex), 1, rest.data(), 100, zmq_tags),
                     *rate_hz };
        }
        return kind == "uhd" ? open_usrp(*this, rest, graph, gpio)
                             : open_soapy(*this, rest);
    } catch (const std::exception& error) {
        fail("cannot use the source {}: {}", source, error.what());
    }
}

} // namespace gr::irs::app
