// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "survey/paths.h"

namespace gr::irs {

//! For each element, the probability that its path is 0 and not merely in a fade.
//! `expected` holds what the rest of the grid predicts of each path, or nothing.
std::vector<double> probabilities_of_death(const ScaledPaths& paths,
                                           const std::vector<Complex>& expected = {});

} // namespace gr::irs
