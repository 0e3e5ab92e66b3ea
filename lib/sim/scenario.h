// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/channel.h"

#include <gnuradio/irs/scenario.h>

namespace gr::irs {

//! Path loss and Rayleigh fading, scaled so that a transmitted signal of power 1 arrives
//! over noise of power 1: the power of a field is its SNR.
Channel draw_channel(const Scenario& scenario, int elements, std::uint64_t seed);

} // namespace gr::irs
