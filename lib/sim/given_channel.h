// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/air.h"

#include <gnuradio/irs/channel_array.h>

namespace gr::irs {

//! Throws unless its shape suits the surface and the listeners.
std::size_t
trials_in(const ChannelArray& array, int elements, const Listeners& listeners);

//! Its first trial, scaled as a scenario is. Throws if any trial cannot be played.
Air air_of(const ChannelArray& array, int elements, const Listeners& listeners);

} // namespace gr::irs
