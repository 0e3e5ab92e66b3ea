// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>

namespace gr::irs {

//! Stands for self() in msg_connect(), which keeps its arguments. A block that owned
//! itself would never free its buffers, and Linux has room for only a few hundred
//! flowgraphs' worth.
inline basic_block_sptr unowned(hier_block2& block)
{
    return { basic_block_sptr(), &block };
}

} // namespace gr::irs
