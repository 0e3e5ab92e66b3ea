// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/status.h>

namespace gr::irs {

//! Adds to a finished run's warnings what its reception says of the result.
void add_diagnosis(Status& status);

//! True if a run that found no beam must not be said to show no effect of the surface.
bool hides_the_surface(const ReceptionReport& reception);

} // namespace gr::irs
