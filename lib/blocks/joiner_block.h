// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/irs/probe_sync.h>

namespace gr::irs {

//! A Joiner between several probe_syncs and the blocks that expect one. It has a
//! probe_sync's outputs, and ends the syncs when the run is over.
class joiner_block : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<joiner_block>;

    //! The syncs come from make_sync(), each with its receiver.
    static sptr make(const std::vector<probe_sync::sptr>& syncs, int bands);

    //! Connects the syncs' outputs to this block.
    virtual void connect_syncs(gr::hier_block2& graph) = 0;

    //! Why that run failed, with the receiver that it failed in; empty if it has not.
    virtual std::string error(std::uint64_t run) const = 0;
    virtual std::uint64_t dropped() const = 0;
};

} // namespace gr::irs
