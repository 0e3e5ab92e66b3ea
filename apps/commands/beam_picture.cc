// SPDX-License-Identifier: GPL-3.0-or-later

#include "commands/beam_picture.h"

#include "base/checks.h"
#include "flags/report_flags.h"
#include "geometry/locate.h"
#include "sim/propagation.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace gr::irs::app {
namespace {

//! Rays that one panel may trace, which takes a second or two.
constexpr double rays_per_panel = 4e7;

//! So many points along each side of a square map that it can be afforded.
int side_for(double rays_per_point, int most)
{
    return std::clamp(
        static_cast<int>(std::sqrt(rays_per_panel / rays_per_point)), 21, most);
}

std::vector<double> evenly(double first, double last, int count)
{
    std::vector<double> values(count);
    for (int i = 0; i < count; ++i) {
        values[i] = first + (last - first) * i / (count - 1);
    }
    return values;
}

//! The whole front half of space, and two finer cuts through `aim`, or through the peak.
nlohmann::json pattern_json(const Geometry& geometry,
                            const Configuration& configuration,
                            const Place& transmitter,
                            std::optional<Place> aim,
                            double distance_m)
{
    const auto gains_at = [&](const std::vector<double>& azimuths,
                              const std::vector<double>& elevations) {
        std::vector<Place> places;
        for (const double elevation_deg : elevations) {
            for (const double azimuth_deg : azimuths) {
                places.push_back({ azimuth_deg, elevation_deg, distance_m });
            }
        }
        return pattern(geometry, configuration, transmitter, places);
    };
    const std::vector<double> coarse = evenly(-90, 90, side_for(geometry.elements, 181));
    const std::vector<double> fine = evenly(-90, 90, 1801);
    const std::vector<double> map = gains_at(coarse, coarse);
    if (!aim) {
        const std::size_t peak = std::max_element(map.begin(), map.end()) - map.begin();
        aim = Place{ coarse[peak % coarse.size()], coarse[peak / coarse.size()] };
    }
    return { { "map_dbi", map },
             { "distance_m", distance_m },
             { "azimuth_deg", aim->azimuth_deg },
             { "elevation_deg", aim->elevation_deg },
             { "across_dbi", gains_at(fine, { aim->elevation_deg }) },
             { "up_dbi", gains_at({ aim->azimuth_deg }, fine) } };
}

Scene::Point position_of(const Place& place)
{
    const geometry::Ray ray = geometry::ray_to(place, "the receiver", true);
    const double height = std::sqrt(std::max(1 - ray.u * ray.u - ray.v * ray.v, 0.0));
    return { ray.u * place.distance_m,
             ray.v * place.distance_m,
             height * place.distance_m };
}

//! The level plane through the receiver, as far out as the antennas stand and half again.
nlohmann::json coverage_json(const Trial& trial,
                             const Configuration& configuration,
                             const Scene::Point& transmitter,
                             const Scene::Point& receiver)
{
    const double reach_m = 1.5 * std::max({ std::abs(transmitter[0]),
                                            transmitter[2],
                                            std::abs(receiver[0]),
                                            receiver[2] });
    const double sources =
        1.0 + trial.scene->reflectors.size() + trial.scene->scatter.count;
    const int side = side_for(sources * trial.search.elements, 120);
    const std::vector<double> xs = evenly(-reach_m, reach_m, side * 7 / 5);
    const std::vector<double> zs = evenly(reach_m / side, reach_m, side * 7 / 10);
    std::vector<Scene::Point> positions;
    for (const double z : zs) {
        for (const double x : xs) {
            positions.push_back({ x, receiver[1], z });
        }
    }
    return { { "x_m", xs },
             { "z_m", zs },
             { "snr_db", coverage(trial, configuration, positions) },
             { "receiver_snr_db", coverage(trial, configuration, { receiver })[0] },
             { "transmitter_m", transmitter },
             { "receiver_m", receiver } };
}

//! The scene's room, with the surface of `geometry`. What that leaves open is the
//! scene's.
Trial trial_in(Scene scene, std::uint64_t seed, Geometry& geometry)
{
    if (geometry.frequency_hz == 0) {
        geometry.frequency_hz = scene.frequency_hz;
    }
    scene.frequency_hz = geometry.frequency_hz;
    if (geometry.pitch_m[0] == 0) {
        geometry.pitch_m.fill(pitch_of(scene));
    }
    scene.pitch_m = geometry.pitch_m[0];
    if (geometry.columns == 0) {
        geometry.columns = squarest_columns(geometry.elements);
    }
    if (std::abs(geometry.pitch_m[0] - geometry.pitch_m[1]) > 1e-9 ||
        !geometry.panel_columns.empty()) {
        refuse("a scene's surface is one panel, with the same pitch across and down");
    }
    Trial trial = { { geometry.elements, geometry.levels } };
    trial.search.seed = seed;
    trial.search.states = geometry.states;
    trial.search.columns = geometry.columns;
    trial.scene = std::move(scene);
    return trial;
}

//! Finds the receiver of a measured result, and turns the states round if the wave says
//! so.
Location
locate_for_picture(Geometry& geometry, const Result& result, const Place& transmitter)
{
    const auto found = geometry::sight(geometry::Array(geometry),
                                       result,
                                       geometry::ray_to(transmitter, "the transmitter"));
    Location location = locate(geometry, result, transmitter);
    if (found.all[0].conjugate && geometry.levels > 2) {
        geometry.states = result.model->states;
        for (Complex& state : geometry.states) {
            state = std::conj(state);
        }
    }
    return location;
}

} // namespace

void BeamPictureFlags::declare(Flags& flags)
{
    geometry.declare_physics(flags, "The radiation pattern, in place of the report");
    flags.add("--distance",
              distance_m,
              "Draw the pattern at so many metres (default: the receiver's distance, or "
              "far away)");
    flags.add("--scene",
              scene,
              "Draw the coverage of this room too: a YAML file, or a built-in one");
    flags.add("--seed", seed, "Picks that room, as in `simulate` (default: 1)");
}

bool BeamPictureFlags::given() const
{
    return geometry.transmitter.given() || !geometry.pitch_m.empty() ||
           geometry.frequency_hz != 0 || distance_m || scene || seed;
}

std::string BeamPictureFlags::picture_json(Report report) const
{
    if (seed && !scene) {
        refuse("--seed picks the room of a --scene");
    }
    Geometry surface = geometry.geometry(&report);
    const Result& result = report.result;
    std::optional<Place> transmitter =
        geometry.transmitter.given() ? geometry.transmitter.place() : report.transmitter;
    std::optional<Trial> trial;
    std::optional<Propagation> room;
    if (scene) {
        trial = trial_in(read_scene(*scene), seed.value_or(1), surface);
        if (transmitter && !std::isfinite(transmitter->distance_m)) {
            refuse("a scene needs the transmitter's position; give --transmitter=X,Y,Z");
        }
        if (transmitter) {
            trial->scene->transmitter = { position_of(*transmitter) };
        }
        room.emplace(
            *trial->scene, surface.elements, surface.columns, trial->search.seed);
        transmitter = place_at(room->transmitter_m());
    }
    // With none at all, this says which flags give one.
    report.transmitter = transmitter ? *transmitter : geometry.transmitter.place();

    nlohmann::json json;
    std::optional<Place> aim = report.receiver;
    if (!aim && result.effect && !result.waves.empty()) {
        const Location location =
            locate_for_picture(surface, result, *report.transmitter);
        json["location"] = nlohmann::json::parse(to_json(location));
        aim = location.bearings[0].place;
    }
    json["pattern"] = pattern_json(surface,
                                   result.configuration,
                                   *report.transmitter,
                                   aim,
                                   distance_m.value_or(aim.value_or(Place()).distance_m));
    if (room) {
        Configuration each = result.configuration;
        if (!surface.groups.empty()) {
            each = geometry.describe(&report).value().expand(each);
        }
        const bool placed = report.receiver && std::isfinite(report.receiver->distance_m);
        json["coverage"] =
            coverage_json(*trial,
                          each,
                          room->transmitter_m(),
                          placed ? position_of(*report.receiver) : room->position_m(0));
    }
    report.levels = surface.levels;
    report.setup = geometry::Array(surface).setup();
    json["result"] = nlohmann::json::parse(to_json(report));
    return json.dump();
}

} // namespace gr::irs::app
