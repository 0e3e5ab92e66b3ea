// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <mutex>
#include <string>

namespace gr::irs {

//! Why a block can do no more work until the flowgraph is started again. GNU Radio can
//! tell the neighbours only that a block has ended, so they look the cause up here.
class Breakdown
{
public:
    //! Empty while the block works.
    std::string breakdown() const;

protected:
    //! The first cause stands. Returns true if this is it.
    bool set_breakdown(const std::string& cause);
    void clear_breakdown();

private:
    mutable std::mutex d_cause_mutex;
    std::string d_cause;
};

//! The breakdown of `block`, or else of any block whose samples reach it; else empty.
std::string breakdown_upstream(const gr::block& block);

//! From the block's own thread: the scheduler ends it without calling work() again.
void end_block(gr::block& block);

} // namespace gr::irs
