// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>

#include <array>
#include <limits>

namespace gr::irs {

//! Where an antenna stands, as seen from the surface's centre. The axes are a Scene's: to
//! someone who faces the surface, +x is to the right, +y is up, and +z is toward them.
struct Place {
    double azimuth_deg = 0.0;   //!< from +z toward +x, −90 to 90
    double elevation_deg = 0.0; //!< toward +y, −90 to 90
    //! Infinite for a direction alone, from which a plane wave comes.
    double distance_m = std::numeric_limits<double>::infinity();
};

//! The place at x, y and z in metres. Throws std::invalid_argument unless z is above 0;
//! the message calls it by `name`.
IRS_API Place place_at(const std::array<double, 3>& position_m,
                       const char* name = "the antenna");

} // namespace gr::irs
