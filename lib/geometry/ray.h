// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/place.h>

namespace gr::irs::geometry {

//! A point of the surface, in metres from its centre.
struct Spot {
    double x = 0.0;
    double y = 0.0;
};

//! The line from the surface's centre to an antenna, in the terms in which a wave's phase
//! is nearly linear: its direction cosines, and the inverse of its length.
struct Ray {
    double u = 0.0;
    double v = 0.0;
    double nearness = 0.0; //!< 1/m; 0 for a plane wave

    //! How much further the antenna is from `spot` than from the centre.
    double excess_m(const Spot& spot) const;

    //! What `spot` receives from the antenna, or sends to it. It is 1 for the centre and
    //! an antenna on the axis.
    Complex wave(const Spot& spot, double wavenumber) const;
};

//! Refuses a place that is not in front of the surface, and calls it by `name`. One that
//! is `grazing` may lie in the surface's plane.
Ray ray_to(const Place& place, const std::string& name, bool grazing = false);

//! A ray that lies beyond the horizon is put on it.
Place place_of(const Ray& ray);

double degrees_between(const Ray& a, const Ray& b);

} // namespace gr::irs::geometry
