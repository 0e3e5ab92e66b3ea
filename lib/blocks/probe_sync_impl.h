// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/calibration.h"

#include <gnuradio/irs/probe_sync.h>

namespace gr::irs {

//! A stream of readings, and with several bands, a second of a vector for each.
io_signature::sptr reading_signature(int bands);

//! The arguments of probe_sync::make_for_bands(), and what only our own blocks set.
struct SyncSettings {
    Timing timing;
    int length;
    int bands;
    bool stop_when_done;
    bool steady = false; //!< as a tone is, so that bursts are not looked for
    //! One of several names this in its errors, and leaves it to a joiner_block to say
    //! when the last probe has been measured.
    std::optional<int> receiver = {};
    //! One for a calibration leaves the readings round each switch here.
    std::shared_ptr<StepWatch> watch = {};
};

probe_sync::sptr make_sync(const SyncSettings& settings);

} // namespace gr::irs
