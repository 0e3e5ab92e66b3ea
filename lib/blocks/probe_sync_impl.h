// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/calibration.h"

#include <gnuradio/irs/probe_sync.h>

namespace gr::irs {

//! A stream of readings, and with several bands, a second of a vector for each.
io_signature::sptr reading_signature(int bands);

//! As probe_sync::make_for_bands. One of several has a `receiver`: it names that in its
//! errors, and leaves it to a joiner_block to say when the last probe has been measured.
//! One for a calibration leaves the readings round each switch in `watch`. If the
//! signal is known to be `steady`, as a tone is, bursts are not looked for.
probe_sync::sptr make_sync(const Timing& timing,
                           int length,
                           int bands,
                           bool stop_when_done,
                           std::optional<int> receiver = {},
                           std::shared_ptr<StepWatch> watch = {},
                           bool steady = false);

} // namespace gr::irs
