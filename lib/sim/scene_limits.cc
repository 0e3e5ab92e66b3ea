// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/scene_limits.h"

#include "base/checks.h"
#include "sim/propagation.h"

#include <algorithm>

namespace gr::irs {
namespace {

namespace limits = scene_limits;

constexpr double nearest_m = 1e-3;

void check(const char* name, double value, limits::Range range)
{
    in_range(name, value, range.low, range.high);
}

void check(const char* name, const Scene::Point& point, limits::Range range)
{
    for (const double value : point) {
        check(name, value, range);
    }
}

} // namespace

void check_antenna(const Scene::Antenna& antenna)
{
    check("an antenna's position_m", antenna.position_m, limits::coordinate_m);
    check("an antenna's spread_m", antenna.spread_m, limits::extent_m);
    double least_offset_m = antenna.route.empty() ? 0.0 : antenna.route[0].offset_m[2];
    double last_s = 0.0;
    for (const Scene::Waypoint& waypoint : antenna.route) {
        check("a waypoint's time_s", waypoint.time_s, limits::time_s);
        check("a waypoint's offset_m", waypoint.offset_m, limits::coordinate_m);
        if (waypoint.time_s < last_s) {
            refuse("a route's time_s goes back from {} to {}", last_s, waypoint.time_s);
        }
        last_s = waypoint.time_s;
        least_offset_m = std::min(least_offset_m, waypoint.offset_m[2]);
    }
    const double least_m = antenna.position_m[2] - antenna.spread_m[2] + least_offset_m;
    if (least_m < nearest_m) {
        refuse(
            "an antenna's position_m, with its spread_m and route, reaches z = {:g} m; "
            "the surface faces +z, so z must stay above 0",
            least_m);
    }
}

void check_reflector(const Scene::Reflector& reflector)
{
    check("a reflector's point_m", reflector.point_m, limits::coordinate_m);
    check("a reflector's normal", reflector.normal, limits::coordinate_m);
    check("a reflector's loss_db", reflector.loss_db, limits::loss_db);
    const Scene::Point& normal = reflector.normal;
    if (std::hypot(normal[0], normal[1], normal[2]) < 1e-9) {
        refuse("a reflector's normal has no length; a floor's is [0, 1, 0]");
    }
}

void check_dipoles(const Scene& scene)
{
    if (scene.dipoles) {
        check("the dipoles' loss_db", scene.dipoles->loss_db, limits::loss_db);
        check("the dipoles' phase_deg", scene.dipoles->phase_deg, limits::phase_deg);
        dipole_of(scene);
    }
}

Scene checked(Scene scene)
{
    check("the scene's frequency_hz", scene.frequency_hz, limits::frequency_hz);
    if (scene.pitch_m) {
        check("the scene's pitch_m", *scene.pitch_m, limits::pitch_m);
    }
    check("the transmit power in dBm", scene.transmit_dbm, limits::power_dbm);
    check("the scene's noise_dbm", scene.noise_dbm, limits::power_dbm);
    check("the scene's direct_loss_db", scene.direct_loss_db, limits::loss_db);
    check("the elements' gain_error_db", scene.gain_error_db, limits::gain_error_db);
    check(
        "the elements' phase_error_deg", scene.phase_error_deg, limits::phase_error_deg);
    in_range("the number of receivers", scene.receivers.size(), 1, limits::receivers);
    in_range("the number of reflectors", scene.reflectors.size(), 0, limits::reflectors);
    in_range("the number of scatterers", scene.scatter.count, 0, limits::scatterers);
    check("the scatter's ratio_db", scene.scatter.ratio_db, limits::ratio_db);
    check("the scatter's room_m", scene.scatter.room_m, limits::extent_m);
    check("the scatter's speed_m_per_s",
          scene.scatter.speed_m_per_s,
          limits::speed_m_per_s);
    check_dipoles(scene);
    check_antenna(scene.transmitter);
    std::for_each(scene.receivers.begin(), scene.receivers.end(), check_antenna);
    std::for_each(scene.reflectors.begin(), scene.reflectors.end(), check_reflector);
    return scene;
}

} // namespace gr::irs
