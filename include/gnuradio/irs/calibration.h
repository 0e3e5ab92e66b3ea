// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>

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

struct CalibratorSettings {
    int elements = 0;
    int levels = 2;
    double rate_hz = 0.0;
    std::optional<double> tone_hz = {}; //!< measure only the tone at this offset
    int switches = 40;                  //!< between the two configurations
    double hold_s = 0.06;          //!< between switches: over twice the longest delay
    double tone_search_hz = 100e3; //!< as in BeamformerSettings
};

struct CalibratorStatus {
    int measured = 0; //!< configurations and switches
    int total = 0;
    bool done = false;
    std::string error = {}; //!< why it cannot go on; empty if it can
    //! Once done, unless no step in power could be seen.
    std::optional<Calibration> calibration = {};
};

} // namespace gr::irs
