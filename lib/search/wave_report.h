// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! Fills in `waves` and `explanation`.
void describe_waves(const model::Belief& belief,
                    const model::Aperture& aperture,
                    Result& result);

} // namespace gr::irs
