// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/dipoles.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr double free_space_ohm = 376.730313;

} // namespace

Dipole::Dipole(const Scene::Dipoles& dipoles, double pitch_m, double wavelength_m)
    : d_wavenumber(2 * pi / wavelength_m),
      d_half_length_m(
          dipoles.length_m.value_or(0.92 * std::min(pitch_m, wavelength_m / 2)) / 2),
      d_height_m(dipoles.height_m.value_or(wavelength_m / 4))
{
    // A longer wire's current is no sinusoid, and a shorter one hardly radiates.
    in_range("the dipoles' length in wavelengths",
             2 * d_half_length_m / wavelength_m,
             0.02,
             0.51);
    in_range("the dipoles' height in wavelengths", d_height_m / wavelength_m, 0.02, 0.51);
    if (2 * d_half_length_m >= pitch_m) {
        refuse("dipoles of {:g} m would touch at a pitch of {:g} m; shorten length_m",
               2 * d_half_length_m,
               pitch_m);
    }
    // The resistance does not depend on the wire's radius, and the loads cancel the
    // reactance, which does.
    d_resistance_ohm = impedance_at_wall_ohm(1e-3 * d_half_length_m, 0).real() *
                       from_db(dipoles.loss_db);
}

// The induced EMF. Along its axis, a sinusoidal current's field is that of three
// spherical waves, from its ends and its middle. The other dipole's current weights it.
Complex Dipole::impedance_ohm(double across_m, double along_m) const
{
    constexpr int steps = 64;
    const double half = d_wavenumber * d_half_length_m;
    const auto wave = [&](double y_m) {
        const double distance_m = std::hypot(across_m, y_m);
        return std::polar(1 / distance_m, -d_wavenumber * distance_m);
    };
    Complex sum = 0.0;
    for (int step = 0; step < steps; ++step) {
        const double place = (2 * step + 1.0) / steps - 1;
        const double y_m = along_m + place * d_half_length_m;
        sum += std::sin(half * (1 - std::abs(place))) *
               (wave(y_m - d_half_length_m) + wave(y_m + d_half_length_m) -
                2 * std::cos(half) * wave(y_m));
    }
    return Complex(0, free_space_ohm / (4 * pi)) * sum * (2 * d_half_length_m / steps) /
           std::pow(std::sin(half), 2);
}

Complex Dipole::impedance_at_wall_ohm(double x_m, double y_m) const
{
    return impedance_ohm(x_m, y_m) - impedance_ohm(std::hypot(x_m, 2 * d_height_m), y_m);
}

Complex Dipole::coupling(double x_m, double y_m) const
{
    return impedance_at_wall_ohm(x_m, y_m) / (2 * d_resistance_ohm);
}

// An antenna of effective length l and resistance R has the area η·l² / 4R.
double Dipole::reach_m(const Scene::Point& ray) const
{
    const double distance_m = std::hypot(ray[0], ray[1], ray[2]);
    const double half = d_wavenumber * d_half_length_m;
    const double alone_m = 2 / d_wavenumber *
                           (std::cos(half * ray[1] / distance_m) - std::cos(half)) /
                           (std::sin(half) * std::hypot(ray[0], ray[2]) / distance_m);
    const double with_image =
        2 * std::sin(d_wavenumber * d_height_m * ray[2] / distance_m);
    return alone_m * with_image * std::sqrt(free_space_ohm / (4 * d_resistance_ohm));
}

} // namespace gr::irs
