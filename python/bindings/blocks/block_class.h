// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/basic_block.h>

namespace gr::irs {

//! `Bases` are the block's ancestors below gr::basic_block, which gnuradio.gr binds.
template <typename Block, typename... Bases>
using BlockClass = py::class_<Block, Bases..., gr::basic_block, std::shared_ptr<Block>>;

} // namespace gr::irs
