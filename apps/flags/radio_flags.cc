// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/radio_flags.h"

namespace gr::irs::app {

void declare_radio_flags(Flags& flags, RadioSettings& radio)
{
    flags.section("Radio");
    flags
        .add("--source",
             radio.source,
             "uhd:ARGS, soapy:ARGS, zmq:ADDRESS (a PUB sink) or file:PATH (complex "
             "float32; a FIFO is live)")
        .required();
    flags.add("--rate", radio.rate_hz, "Sample rate in Hz").required();
    flags.add("--frequency", radio.frequency_hz, "Centre frequency in Hz");
    flags.add("--gain", radio.gain_db, "Receive gain in dB (default: half the range)");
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
              "KEY=VALUE,... for the driver's stream, such as bufflen=16384");
}

} // namespace gr::irs::app
