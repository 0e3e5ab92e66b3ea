// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

namespace gr::irs {

//! The power round one switch of the surface. Times count from the sink's latest bound.
struct Step {
    std::vector<float> readings = {};
    double reading_s = 0.0;
    double start_s = 0.0;    //!< of the first reading; negative
    double earliest_s = 0.0; //!< the sink's earliest bound; not positive
    bool rising = false;
};

struct StepResponse {
    double contrast_db = 0.0;
    double delay_s = 0.0; //!< median, from the latest bound to half way through the step
    double max_delay_s = 0.0;
    double jitter_s = 0.0; //!< standard deviation of the delay
    double settle_s = 0.0; //!< from half way until within 5 % of the step, or the noise
    int early = 0;         //!< steps that came before their earliest bound
    bool cut_off = false;  //!< some came too late to be seen whole
};

//! From switches between two configurations. Nothing if their powers do not differ by
//! enough to place the steps.
std::optional<StepResponse> analyse_steps(const std::vector<Step>& steps);

} // namespace gr::irs
