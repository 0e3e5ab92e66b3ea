// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/surface_flags.h"

#include <gnuradio/irs/radio_source.h>
#include <gnuradio/top_block.h>

#include <functional>

namespace gr::irs::app {

//! An empty flowgraph, whose blocks log to stderr and leave stdout to the results.
top_block_sptr make_flowgraph(const std::string& name);

//! Runs the flowgraph until it ends by itself or `go_on`, which is asked many times a
//! second, says no.
void run_while(const top_block_sptr& graph, const std::function<bool()>& go_on);

//! Opens the radio, prepared for the surface if that hangs on its pins.
radio_source::sptr open_radio(RadioSettings radio, const SurfaceFlags& surface);

//! Opens the surface's sink and connects it to `sender`, and to the radio if it uses its
//! pins.
void connect_surface(const top_block_sptr& graph,
                     const SurfaceFlags& flags,
                     const SurfaceDescription& surface,
                     const basic_block_sptr& sender,
                     const radio_source::sptr& radio);

} // namespace gr::irs::app
