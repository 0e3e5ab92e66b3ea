// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/tally.h"

namespace gr::irs {

//! A + jB of Wang et al. for one element: an estimate of 2·P·h_0·conj(h_n), whose angle
//! is the phase that the element should add. 0 if the element never moved.
Complex phase_estimate(const Tally& tally, int element);

} // namespace gr::irs
