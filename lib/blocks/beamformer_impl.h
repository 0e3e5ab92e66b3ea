// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/probe_sync.h>

#include <functional>

namespace gr::irs {

// What the beamformers for samples and for reports share.

//! Makes a message port of an inner block one of the hierarchy's own.
void expose_input(hier_block2& outer,
                  const basic_block_sptr& inner,
                  const pmt::pmt_t& port);
void expose_output(hier_block2& outer,
                   const basic_block_sptr& inner,
                   const pmt::pmt_t& port);

//! Saves each run's result, with the faults that the `syncs` counted. Empty if there is
//! no `save_path`.
std::function<void(const Status&)>
result_saver(const SearchSettings& search,
             BeamformerSettings settings,
             const std::vector<probe_sync::sptr>& syncs);

} // namespace gr::irs
