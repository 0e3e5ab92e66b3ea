// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/calibration.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! Rounded up to 10 µs.
double tidy(double seconds) { return std::ceil(seconds * 1e5) / 1e5; }

} // namespace

Calibration calibration_from(const StepResponse& step, double reading_s, bool radio_clock)
{
    // The shortest way from a USRP's antenna to the host takes less.
    constexpr double radio_guard_s = 2e-3;
    // A run has many more switches than were seen here, so some will be later still.
    const double late_s = step.max_delay_s + 2 * step.jitter_s;
    return { step.contrast_db,
             step.delay_s,
             step.max_delay_s,
             step.jitter_s,
             step.settle_s,
             step.early,
             tidy(1.25 * step.settle_s + reading_s +
                  (radio_clock ? std::max(late_s, 0.0) : 0.0)),
             tidy(radio_clock ? radio_guard_s : std::max(late_s + 0.5e-3, 1e-3)) };
}

} // namespace gr::irs
