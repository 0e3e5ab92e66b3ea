// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/scene.h>

namespace gr::irs {

//! What a scene may hold, whether it comes from a file or from a program.
namespace scene_limits {

struct Range {
    double low;
    double high;
};

constexpr Range frequency_hz = { 1e6, 1e13 };
constexpr Range pitch_m = { 1e-6, 10 };
constexpr Range power_dbm = { -200, 200 };
constexpr Range coordinate_m = { -1e5, 1e5 };
constexpr Range extent_m = { 0, 1e5 };
constexpr Range time_s = { 0, 1e7 };
constexpr Range loss_db = { 0, 200 };
constexpr Range ratio_db = { -100, 60 };
constexpr Range speed_m_per_s = { 0, 100 };
constexpr Range gain_error_db = { 0, 20 };
constexpr Range phase_error_deg = { 0, 360 };
constexpr Range phase_deg = { -360, 360 };
constexpr int receivers = 64;
constexpr int reflectors = 64;
constexpr int scatterers = 1000;

} // namespace scene_limits

//! Throws unless the antenna is in front of the surface wherever the seed and its route
//! take it.
void check_antenna(const Scene::Antenna& antenna);

void check_reflector(const Scene::Reflector& reflector);

//! Throws unless the scene's dipoles, if it has any, fit its pitch and wavelength.
void check_dipoles(const Scene& scene);

//! Returns `scene` if it is within the limits.
Scene checked(Scene scene);

} // namespace gr::irs
