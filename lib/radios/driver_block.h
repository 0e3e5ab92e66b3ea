// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radios/receiver.h"

namespace gr::irs {

/*!
 * Takes the place of `receiver.source` in a flowgraph, and runs it.
 *
 * GNU Radio hangs if a block throws from start(), work() or a handler, and aborts if it
 * throws from stop(). Drivers do all of these, and some calls into them never return.
 * This block then ends the stream, with the driver's words as its Breakdown. `name`
 * begins those words.
 */
block_sptr make_driver_block(const Receiver& receiver, const std::string& name);

} // namespace gr::irs
