// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/open_link.h"

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

//! The sink for the PORTs of `--surface NAME:PORT`. That for `usrp` or `usrp:BANK` has an
//! output `command` for usrp_source. `radio` is then a USRP's family or the name of its
//! motherboard; one that is unknown counts as `other`.
surface_sink::sptr make_sink(const SurfaceDescription& surface,
                             const std::vector<std::string>& ports,
                             const std::string& radio = "other");

} // namespace gr::irs
