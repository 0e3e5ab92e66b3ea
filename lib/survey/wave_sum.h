// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/aperture.h"

namespace gr::irs {

//! Paths as a sum of waves that share the strongest one's curvature.
struct WaveSum {
    std::vector<Complex> paths = {}; //!< the sum at each element
    //! The log likelihood of the paths over that of independent ones, less the cost of
    //! the waves' parameters.
    double evidence = 0.0;
};

//! Adds waves while they earn their cost. A path of 0 is one that is not known.
WaveSum fit_wave_sum(const model::Aperture& aperture, const std::vector<Complex>& paths);

} // namespace gr::irs
