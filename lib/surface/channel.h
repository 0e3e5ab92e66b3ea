// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

namespace gr::irs {

//! The direct path h_0 and the path h_n through each element, true or estimated.
struct Channel {
    Complex direct = 0.0;
    std::vector<Complex> paths = {};
};

//! h_0 + Σ h_n·g(s_n).
Complex field(const Channel& channel,
              const std::vector<Complex>& states,
              const Configuration& configuration);
inline Complex
field(const Channel& channel, const Surface& surface, const Configuration& configuration)
{
    return field(channel, surface.states(), configuration);
}

//! Closest point projection: each element takes the state nearest arg h_0 − arg h_n.
Configuration closest_point(const Channel& channel, const Surface& surface);

//! The states on the convex hull, anticlockwise. No other is furthest in any direction.
std::vector<int> hull_of(const std::vector<Complex>& states);

//! The configuration with the strongest field, exactly, for any states. O(NK log NK).
Configuration optimum(const Channel& channel, const Surface& surface);

} // namespace gr::irs
