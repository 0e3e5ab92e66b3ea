// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

namespace gr::irs {

//! The response of an element that takes its states at random.
struct RandomResponse {
    explicit RandomResponse(const std::vector<Complex>& states)
    {
        const double levels = states.size();
        for (const Complex state : states) {
            mean += state / levels;
        }
        for (const Complex state : states) {
            variance += std::norm(state - mean) / levels;
        }
    }

    Complex mean = 0.0;
    double variance = 0.0;
};

} // namespace gr::irs
