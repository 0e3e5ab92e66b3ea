// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/posterior.h"

namespace gr::irs::model {

/*!
 * Solves the fixed-point equations of expectation propagation, with a 2×2 covariance for
 * each path. For given variances the means are the maximum of a smooth function, so
 * L-BFGS finds them for any probes; plain message passing diverges on correlated ones.
 *
 * From a warm start it also takes one step for the parts of the response that are
 * learned.
 */
Posterior solve(ProbeMatrix& matrix,
                const std::vector<float>& powers,
                const std::vector<Complex>& states,
                const Start& start,
                const FitOptions& options);

} // namespace gr::irs::model
