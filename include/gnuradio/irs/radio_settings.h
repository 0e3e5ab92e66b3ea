// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gr::irs {

//! Each field but `gpio` and `place_tone` is the `gr_irs run` flag of the same name, and
//! errors name it so.
struct RadioSettings {
    //! uhd:ARGS, soapy:ARGS, zmq:ADDRESS of a PUB sink, or file:PATH of complex float32.
    std::string source = {};
    double rate_hz = 0.0;
    std::optional<double> frequency_hz = {};
    std::optional<double> gain_db = {}; //!< nothing: half the range; 32 for a HackRF
    std::string antenna = {};
    double lo_offset_hz = 0.0; //!< moves a USRP's oscillator off the centre
    //! The tone's offset from the centre. With `transmit`, a tenth of the rate if not
    //! given.
    std::optional<double> tone_hz = {};
    bool transmit = false; //!< send the tone from the same USRP
    std::optional<double> transmit_gain_db = {};
    std::string transmit_antenna = {};
    bool zmq_tags = false;         //!< the ZeroMQ sender passes tags
    std::string clock_source = {}; //!< the frequency reference, such as external or gpsdo
    std::string time_source = {};  //!< the reference for the second, likewise
    std::string stream_args = {};  //!< KEY=VALUE,... for the driver's stream
    bool gpio = false; //!< a surface hangs on the USRP's pins; routes those of an X4xx
    std::vector<int>
        channels = {}; //!< of the radio, each with an output; empty: the first
    int bands = 1;     //!< with several, `transmit` sends band_comb() in place of a tone
    //! A SoapySDR radio with no `clock_source` may be tuned off `frequency_hz`, so that
    //! its crystal's error cannot carry the tone onto DC or out of the band. The tone is
    //! then at radio_source::tone_hz(). `gr_irs run` sets this.
    bool place_tone = false;
};

} // namespace gr::irs
