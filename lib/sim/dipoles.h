// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/scene.h>

namespace gr::irs {

//! One thin dipole along y before a metal wall, with a sinusoidal current, and what it
//! does to an equal one beside it.
class Dipole
{
public:
    //! Throws if the dipoles do not fit the pitch or the wavelength.
    Dipole(const Scene::Dipoles& dipoles, double pitch_m, double wavelength_m);

    //! The root of its effective area, in m, for a ray of any length from the front.
    double reach_m(const Scene::Point& ray) const;

    //! The mutual impedance with a dipole at this offset, over twice its own resistance.
    Complex coupling(double x_m, double y_m) const;

private:
    //! With a parallel dipole in free space, `across_m` from its axis.
    Complex impedance_ohm(double across_m, double along_m) const;
    //! The same with its image in the wall.
    Complex impedance_at_wall_ohm(double x_m, double y_m) const;

    double d_wavenumber;
    double d_half_length_m;
    double d_height_m;
    double d_resistance_ohm; //!< of radiation and loss
};

} // namespace gr::irs
