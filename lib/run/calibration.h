// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/step_response.h"

#include <gnuradio/irs/calibration.h>

namespace gr::irs {

//! The step that was seen, and the settling time and guard that allow for it. With
//! `radio_clock` the sink reports on the radio's clock, so no guard hides the delay.
Calibration
calibration_from(const StepResponse& step, double reading_s, bool radio_clock);

} // namespace gr::irs
