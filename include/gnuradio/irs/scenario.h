// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>

namespace gr::irs {

//! Where the radios and the surface stand in a simulation. The defaults are the reference
//! scenario of Wang et al.
struct Scenario {
    double frequency_hz = 3e9;
    std::array<double, 3> transmitter_m = { 50, -100, 20 };
    std::array<double, 3> surface_m = { -10, -10, 0 };
    std::array<double, 3> receiver_m = { 0, 0, 0 };
    double direct_exponent = 4.0; //!< path loss exponent of the direct path
    double hop_exponent = 2.0;    //!< and of each hop, to and from the surface
    double transmit_dbm = 30.0;
    double noise_dbm = -90.0;
    bool direct = true; //!< false blocks the direct path
};

} // namespace gr::irs
