// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/radio_flags.h"

#include "radios/receiver.h"

namespace gr::irs::app {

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
    flags.add("--tone",
              RadioSettings::tone_hz,
              "Measure only a tone this many Hz from the centre");
    flags.add("--transmit",
              transmit,
              "Send that tone from the same USRP (default: at a tenth of the rate)");
    flags.add("--transmit-gain",
              transmit_gain_db,
              "Transmit gain in dB (default: half the range)");
    flags.add("--transmit-antenna", transmit_antenna, "Transmit antenna");
    flags.add("--zmq-tags", zmq_tags, "The ZeroMQ sender passes tags");
    flags.add("--clock-source",
              clock_source,
              "The radio's frequency reference, such as external or gpsdo");
    flags.add("--time-source", time_source, "Its reference for the second, likewise");
    flags.add("--stream-args",
              stream_args,
              "KEY=VALUE,... for the driver's stream, such as bufflen=16384");
}

void RadioFlags::check() const { check_radio(*this); }

std::optional<double> RadioFlags::tone_hz() const { return tone_of(*this); }

Radio RadioFlags::open(const top_block_sptr& /*graph*/, bool on_pins) const
{
    RadioSettings settings = *this;
    settings.gpio = on_pins;
    const radio_source::sptr radio = radio_source::make(settings);
    return { radio, radio->rate_hz(), radio->usrp() };
}

} // namespace gr::irs::app
