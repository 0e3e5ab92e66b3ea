// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/timing.h>

namespace gr::irs {

//! The samples per reading that suit a window. Short readings waste little at its edges.
//! A tone wants longer ones, which shut out more noise, and at least one cycle.
int reading_length(const Timing& timing, std::optional<double> tone_hz);

//! The same for a stream that is split into bands: a whole number of frames.
int band_reading_length(const Timing& timing, int bands);

} // namespace gr::irs
