// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/log_sink.h>
#include <gnuradio/top_block.h>

#include <functional>

namespace gr::irs::app {

//! Runs the flowgraph until it ends by itself or `go_on`, which is asked many times a
//! second, says no.
void run_while(const top_block_sptr& graph, const std::function<bool()>& go_on);

//! Connects `probe` and `applied` between a block that sends probes and one that takes
//! them.
void connect_probes(const top_block_sptr& graph,
                    const basic_block_sptr& sender,
                    const basic_block_sptr& sink);

//! Logs the beamformer's measurements, and tells it those of a resumed log. Null if
//! `path` is empty.
log_sink::sptr connect_log(const top_block_sptr& graph,
                           const beamformer::sptr& former,
                           const std::string& path,
                           const SearchSettings& search,
                           const Setup& setup,
                           IfExists if_exists);

} // namespace gr::irs::app
