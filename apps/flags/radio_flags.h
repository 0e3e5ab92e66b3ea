// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/runtime_types.h>

namespace gr::irs::app {

//! An open receiver.
struct Radio {
    basic_block_sptr source;
    double rate_hz = 0.0;  //!< as granted
    std::string usrp = {}; //!< the motherboard's name, if it is a USRP
};

//! --source and the flags that tune it.
struct RadioFlags {
    std::string source;
    std::optional<double> rate_hz;
    std::optional<double> frequency_hz;
    std::optional<double> gain_db;
    std::string antenna;
    double lo_offset_hz = 0.0;
    std::optional<double> given_tone_hz;
    bool transmit = false;
    std::optional<double> transmit_gain_db;
    std::string transmit_antenna;
    bool zmq_tags = false;

    void declare(Flags& flags);
    bool is_usrp() const { return source.rfind("uhd:", 0) == 0; }
    //! Refuses flags that are missing or do not apply, before any device is opened.
    void check() const;
    std::optional<double> tone_hz() const;

    //! Adds the transmitter to `graph`, if there is one. `gpio` prepares a USRP for timed
    //! commands to its pins.
    Radio open(const top_block_sptr& graph, bool gpio) const;
};

} // namespace gr::irs::app
