// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::irs {

//! How the power answers a switch of the surface, and the Timing that allows for it.
struct Calibration {
    double contrast_db = 0.0; //!< the height of the step
    double delay_s = 0.0; //!< median, from the sink's latest bound to half way through it
    double max_delay_s = 0.0;
    double jitter_s = 0.0;   //!< standard deviation of the delay
    double settling_s = 0.0; //!< from half way until within 5 % of the step, or the noise
    int early = 0;           //!< steps that came before the sink's earliest bound
    double settle_s = 0.0;   //!< to use in Timing
    double guard_s = 0.0;    //!< likewise
};

} // namespace gr::irs
