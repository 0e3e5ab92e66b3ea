// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/probe_matrix.h"

namespace gr::irs::model {

//! Paths, up to a factor, whose field is largest under the strong readings: the leading
//! eigenvector of the probes' covariance, weighted by power. It needs no direct path. A
//! negative power leaves its probe out.
std::vector<Complex> spectral_paths(ProbeMatrix& matrix,
                                    const std::vector<float>& powers,
                                    double floor,
                                    bool two_states);

} // namespace gr::irs::model
