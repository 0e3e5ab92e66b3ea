// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/basic_block.h>

namespace gr::irs {

// A probe_sync must hear when a run begins and when it fails, also while no probe is on
// its way. Flowgraphs connect it to the sequencer in one direction only, by `pace`. So it
// introduces itself along that connection, and the sequencer posts each `request` back.

//! Introduces `sync` to every probe_sequencer that its output `pace` is connected to.
void introduce(gr::basic_block& sync);

//! The blocks that have introduced themselves to a sequencer.
class WayBack
{
public:
    //! From the `reply_to` of an introduction.
    void add(const pmt::pmt_t& name);
    void post(const pmt::pmt_t& request) const;
    bool empty() const { return d_blocks.empty(); }
    void clear() { d_blocks.clear(); }

private:
    std::vector<std::weak_ptr<gr::basic_block>> d_blocks;
};

} // namespace gr::irs
