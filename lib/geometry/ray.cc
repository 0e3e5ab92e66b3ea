// SPDX-License-Identifier: GPL-3.0-or-later

#include "geometry/ray.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr double degree_rad = pi / 180;
//! Nearer than this, an element's amplitude could overflow.
constexpr double least_distance_m = 1e-6;

//! The cosine of the angle to the surface's normal.
double height_of(const geometry::Ray& ray)
{
    return std::sqrt(std::max(1 - ray.u * ray.u - ray.v * ray.v, 0.0));
}

//! The antenna's distance from `spot`, over that from the centre.
double stretch_of(const geometry::Ray& ray, const geometry::Spot& spot, double height)
{
    const double x = ray.u - ray.nearness * spot.x;
    const double y = ray.v - ray.nearness * spot.y;
    return std::sqrt(x * x + y * y + height * height);
}

// As the difference of two distances it would lose its digits for a far antenna.
double excess_of(const geometry::Ray& ray, const geometry::Spot& spot, double stretch)
{
    return (ray.nearness * (spot.x * spot.x + spot.y * spot.y) -
            2 * (ray.u * spot.x + ray.v * spot.y)) /
           (1 + stretch);
}

} // namespace

Place place_at(const std::array<double, 3>& position_m, const char* name)
{
    const auto [x, y, z] = position_m;
    if (!std::isfinite(x) || !std::isfinite(y) || !std::isfinite(z)) {
        refuse("{} is at ({}, {}, {}), expected finite numbers", name, x, y, z);
    }
    if (z <= 0) {
        refuse("{} is {} the surface: its z is {} m, and the surface faces +z",
               name,
               z < 0 ? "behind" : "in the plane of",
               z);
    }
    return { std::atan2(x, z) / degree_rad,
             std::atan2(y, std::hypot(x, z)) / degree_rad,
             std::hypot(x, y, z) };
}

namespace geometry {

double Ray::excess_m(const Spot& spot) const
{
    return excess_of(*this, spot, stretch_of(*this, spot, height_of(*this)));
}

// The amplitude is √(cos θ)/d, as in a scene.
Complex Ray::wave(const Spot& spot, double wavenumber) const
{
    // A ray along the surface carries next to nothing, but still has a phase.
    const double height = std::max(height_of(*this), 1e-12);
    const double stretch = stretch_of(*this, spot, height);
    return std::polar(std::sqrt(height / stretch) / stretch,
                      -wavenumber * excess_of(*this, spot, stretch));
}

Ray ray_to(const Place& place, const std::string& name, bool grazing)
{
    const auto [azimuth_deg, elevation_deg, distance_m] = place;
    for (const auto& [angle, value] :
         { std::pair("azimuth", azimuth_deg), std::pair("elevation", elevation_deg) }) {
        if (!std::isfinite(value)) {
            refuse("{}'s {} is {}, expected a finite number", name, angle, value);
        }
        if (std::abs(value) > 90 || (std::abs(value) == 90 && !grazing)) {
            refuse("{} is {} the surface: its {} is {} degrees, expected between -90 "
                   "and 90, with 0 on the surface's axis",
                   name,
                   std::abs(value) > 90 ? "behind" : "in the plane of",
                   angle,
                   value);
        }
    }
    if (!(distance_m >= least_distance_m)) {
        refuse("{}'s distance is {} m, expected at least {}",
               name,
               distance_m,
               least_distance_m);
    }
    return { std::sin(azimuth_deg * degree_rad) * std::cos(elevation_deg * degree_rad),
             std::sin(elevation_deg * degree_rad),
             1 / distance_m };
}

Place place_of(const Ray& ray)
{
    const double height = height_of(ray);
    return { std::atan2(ray.u, height) / degree_rad,
             std::atan2(ray.v, std::hypot(ray.u, height)) / degree_rad,
             ray.nearness > 0 ? 1 / ray.nearness : INFINITY };
}

double degrees_between(const Ray& a, const Ray& b)
{
    const double chord = std::hypot(a.u - b.u, a.v - b.v, height_of(a) - height_of(b));
    return 2 * std::asin(std::min(chord / 2, 1.0)) / degree_rad;
}

} // namespace geometry
} // namespace gr::irs
