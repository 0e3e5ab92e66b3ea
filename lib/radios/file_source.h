// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::irs {

//! Complex float32 samples from a FIFO as they come, or from a file at `rate_hz`. GNU
//! Radio's own file source waits for a full buffer, and cannot be stopped while it waits.
block_sptr make_file_source(const std::string& path, double rate_hz);

} // namespace gr::irs
