// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

//! True for `usrp` and `usrp:BANK`, whose sink has an output `command` for usrp_source.
bool is_usrp_port(const std::string& port);

//! The sink for the PORT of `--surface NAME:PORT`: the path of a serial port,
//! tcp:HOST:PORT, the name or label of a gpiochip, usrp, or usrp:BANK. `radio` is a
//! USRP's family or the name of its motherboard; one that is unknown counts as `other`.
surface_sink::sptr make_sink(const SurfaceDescription& surface,
                             const std::string& port,
                             const std::string& radio = "other");

} // namespace gr::irs
