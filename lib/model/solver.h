// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/posterior.h"

namespace gr::irs::model {

//! The prior's patterns, and an earlier posterior to start from in place of the paths,
//! the centre and the noise of a Start.
struct WarmStart {
    const std::vector<Pattern>& patterns;
    const Posterior& posterior;
};

/*!
 * Solves the fixed-point equations of expectation propagation, with a 2×2 covariance for
 * each path. For given variances the means are the maximum of a smooth function, so
 * L-BFGS finds them for any probes; plain message passing diverges on correlated ones.
 */
Posterior solve(ProbeMatrix& matrix,
                const std::vector<float>& powers,
                const std::vector<Complex>& states,
                const Start& start,
                const FitOptions& options,
                const WarmStart* warm = nullptr);

} // namespace gr::irs::model
