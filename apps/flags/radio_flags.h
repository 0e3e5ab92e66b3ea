// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/radio_source.h>

namespace gr::irs::app {

//! An open receiver.
struct Radio {
    basic_block_sptr source;
    double rate_hz = 0.0;  //!< as granted
    std::string usrp = {}; //!< the motherboard's name, if it is a USRP
};

//! --source and the flags that tune it.
struct RadioFlags : RadioSettings {
    void declare(Flags& flags);
    bool is_usrp() const { return source.rfind("uhd:", 0) == 0; }
    //! Refuses flags that are missing or do not apply, before any device is opened.
    void check() const;
    std::optional<double> tone_hz() const;

    //! `on_pins` prepares a USRP for timed commands to its pins.
    Radio open(const top_block_sptr& graph, bool on_pins) const;
};

} // namespace gr::irs::app
