// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/phase.h"
#include "timing/step_response.h"

#include <gnuradio/irs/calibration.h>

#include <mutex>

namespace gr::irs {

//! Random configurations that a calibration tries first. Its search hands them out.
constexpr int calibration_scouts = 24;

//! What a calibration shares with the thread that takes the readings, and with its owner.
struct StepWatch {
    std::mutex mutex;
    Step step; //!< round the switch to the probe that was measured last
    //! The sink reports on the radio's clock, so no guard hides the delay.
    bool radio_clock = false;
    //! Once the phase is over, unless no step in power could be seen.
    std::optional<Calibration> found;
};

//! Switches between the strongest and the weakest scout, one probe at a time, and finds
//! the timing that allows for the steps in power. Each is held for about `hold_s`.
std::unique_ptr<Phase>
make_calibration(int switches, double hold_s, std::shared_ptr<StepWatch> watch);

} // namespace gr::irs
