// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/propagation.h"

#include "base/checks.h"
#include "base/random.h"
#include "base/units.h"
#include "sim/scene_limits.h"

#include <algorithm>

namespace gr::irs {
namespace {

using Point = Scene::Point;

//! A scatterer has a size, so nothing is nearer to it than this.
constexpr double scatterer_size_m = 0.5;
constexpr double scatterer_circle_m = 0.25;

//! Each part of a scene has its own numbers, so that adding one moves no other.
enum Draw : std::uint64_t { errors = 1, scatterers, transmitter, first_receiver };

Point operator+(const Point& a, const Point& b)
{
    return { a[0] + b[0], a[1] + b[1], a[2] + b[2] };
}

Point operator*(double factor, const Point& a)
{
    return { factor * a[0], factor * a[1], factor * a[2] };
}

Point operator-(const Point& a, const Point& b) { return a + -1.0 * b; }

double dot(const Point& a, const Point& b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double length(const Point& a) { return std::sqrt(dot(a, a)); }

//! A spherical wave of amplitude 1 at 1 m.
Complex spherical(double distance_m, double wavenumber)
{
    return std::polar(1 / distance_m, -wavenumber * distance_m);
}

//! The power that a source of amplitude 1 lays on a unit area at the surface's centre.
double illumination(const Point& source)
{
    return std::max(source[2], 0.0) / std::pow(length(source), 3);
}

Point within(const Point& spread, Random& random)
{
    Point offset = spread;
    for (double& side : offset) {
        side *= 2 * random.uniform() - 1;
    }
    return offset;
}

Point position_on_route(const Scene::Antenna& antenna, double time_s)
{
    const std::vector<Scene::Waypoint>& route = antenna.route;
    if (route.empty()) {
        return antenna.position_m;
    }
    const double lap_s = route.back().time_s - route.front().time_s;
    if (antenna.repeats && lap_s > 0 && time_s > route.back().time_s) {
        time_s = route.front().time_s + std::fmod(time_s - route.front().time_s, lap_s);
    }
    const auto next = std::find_if(route.begin(), route.end(), [&](const auto& waypoint) {
        return waypoint.time_s > time_s;
    });
    if (next == route.begin() || next == route.end()) {
        return antenna.position_m +
               (next == route.end() ? route.back() : route.front()).offset_m;
    }
    const Scene::Waypoint& last = *(next - 1);
    const double share = (time_s - last.time_s) / (next->time_s - last.time_s);
    return antenna.position_m + last.offset_m + share * (next->offset_m - last.offset_m);
}

} // namespace

double pitch_of(const Scene& scene)
{
    return scene.pitch_m.value_or(light_speed_m_per_s / scene.frequency_hz / 2);
}

Dipole dipole_of(const Scene& scene)
{
    return { scene.dipoles.value(),
             pitch_of(scene),
             light_speed_m_per_s / scene.frequency_hz };
}

int squarest_columns(int elements)
{
    int rows = static_cast<int>(
        std::sqrt(in_range("the number of elements", elements, 1, max_elements)));
    while (elements % rows != 0) {
        --rows;
    }
    return elements / rows;
}

Propagation::Propagation(Scene scene, int elements, int columns, std::uint64_t seed)
    : d_scene(checked(std::move(scene))), d_pitch_m(pitch_of(d_scene))
{
    in_range("the number of elements", elements, 1, max_elements);
    columns = columns == 0 ? squarest_columns(elements) : columns;
    if (elements % in_range("the number of columns", columns, 1, elements) != 0) {
        refuse("{} elements do not fill rows of {} columns", elements, columns);
    }
    if (d_scene.dipoles) {
        d_dipole = dipole_of(d_scene);
        d_coupled.emplace(
            *d_dipole, d_scene.dipoles->phase_deg, elements, columns, d_pitch_m);
    }
    const int rows = elements / columns;
    Random random(seed, Purpose::fading, Draw::errors);
    for (int n = 0; n < elements; ++n) {
        const int row = n / columns;
        d_elements.push_back(d_pitch_m * Point{ n % columns - (columns - 1) / 2.0,
                                                (rows - 1) / 2.0 - row,
                                                0.0 });
        const Complex normal = std::sqrt(2.0) * random.gaussian();
        d_errors.push_back(
            std::polar(std::sqrt(from_db(d_scene.gain_error_db * normal.real())),
                       d_scene.phase_error_deg * normal.imag() * pi / 180));
    }

    random = Random(seed, Purpose::fading, Draw::scatterers);
    const Point half_room = 0.5 * d_scene.scatter.room_m;
    for (int i = 0; i < d_scene.scatter.count; ++i) {
        const Point middle = { 0, 0, half_room[2] + scatterer_size_m };
        d_scatterers.push_back({ middle + within(half_room, random),
                                 random.gaussian(),
                                 2 * pi * random.uniform() });
    }

    const auto drawn = [&](Scene::Antenna antenna, std::uint64_t index) {
        Random own(seed, Purpose::fading, index);
        antenna.position_m = antenna.position_m + within(antenna.spread_m, own);
        return terminal(std::move(antenna));
    };
    d_transmitter = drawn(d_scene.transmitter, Draw::transmitter);
    for (const Scene::Antenna& antenna : d_scene.receivers) {
        d_receivers.push_back(drawn(antenna, Draw::first_receiver + d_receivers.size()));
    }
}

Propagation::Terminal Propagation::terminal(Scene::Antenna antenna) const
{
    const Point start = position_on_route(antenna, 0.0);
    double scattered = 0.0;
    for (const Scatterer& scatterer : d_scatterers) {
        const Point place = position_of(scatterer, 0.0);
        const double distance_m = std::max(length(place - start), scatterer_size_m);
        scattered += std::norm(scatterer.strength / distance_m) * illumination(place);
    }
    const double wanted = from_db(d_scene.scatter.ratio_db) * illumination(start);
    return { std::move(antenna), scattered > 0 ? std::sqrt(wanted / scattered) : 0.0 };
}

const Propagation::Terminal& Propagation::receiver_at(std::size_t receiver) const
{
    if (receiver >= d_receivers.size()) {
        refuse("there is no receiver {}: the scene has {}, counted from 0",
               receiver,
               d_receivers.size());
    }
    return d_receivers[receiver];
}

Point Propagation::position_m(std::size_t receiver, double time_s) const
{
    return position_on_route(receiver_at(receiver).antenna, time_s);
}

Point Propagation::transmitter_m() const
{
    return position_on_route(d_transmitter.antenna, 0.0);
}

void Propagation::place(std::size_t receiver, const Point& position_m)
{
    receiver_at(receiver);
    const Scene::Antenna antenna = { position_m };
    check_antenna(antenna);
    d_receivers[receiver].antenna = antenna;
}

bool Propagation::moves() const
{
    const auto walks = [](const Terminal& t) { return t.antenna.route.size() > 1; };
    return (!d_scatterers.empty() && d_scene.scatter.speed_m_per_s > 0) ||
           walks(d_transmitter) ||
           std::any_of(d_receivers.begin(), d_receivers.end(), walks);
}

Point Propagation::position_of(const Scatterer& scatterer, double time_s) const
{
    const double angle =
        scatterer.phase_rad + d_scene.scatter.speed_m_per_s * time_s / scatterer_circle_m;
    return scatterer.centre_m +
           scatterer_circle_m * Point{ std::cos(angle), 0.0, std::sin(angle) };
}

std::vector<Propagation::Source>
Propagation::sources(const Terminal& terminal, double wavenumber, double time_s) const
{
    const Point antenna = position_on_route(terminal.antenna, time_s);
    std::vector<Source> all = { { antenna, 1.0 } };
    for (const Scene::Reflector& reflector : d_scene.reflectors) {
        const Point normal = 1 / length(reflector.normal) * reflector.normal;
        const double height_m = dot(antenna - reflector.point_m, normal);
        // A plane mirrors only what is on the surface's side of it, and turns it over.
        if (height_m * dot(reflector.point_m, normal) < 0) {
            all.push_back({ antenna - 2 * height_m * normal,
                            -std::sqrt(from_db(-reflector.loss_db)) });
        }
    }
    for (const Scatterer& scatterer : d_scatterers) {
        const Point place = position_of(scatterer, time_s);
        const double distance_m = length(place - antenna);
        all.push_back({ place,
                        terminal.scatter_scale * scatterer.strength *
                            std::polar(1 / std::max(distance_m, scatterer_size_m),
                                       -wavenumber * distance_m) });
    }
    return all;
}

// An element of area A that is lit at an angle θ catches A·cos θ / (4πd²) of an isotropic
// source's power. By reciprocity the way out is the same.
Complex Propagation::hop(const std::vector<Source>& sources,
                         const Point& element,
                         double wavenumber,
                         const std::optional<Dipole>& dipole) const
{
    Complex sum = 0.0;
    for (const Source& source : sources) {
        const Point ray = source.position_m - element;
        if (ray[2] > 0) {
            const double distance_m = length(ray);
            sum += source.amplitude *
                   (dipole ? dipole->reach_m(ray) : std::sqrt(ray[2] / distance_m)) *
                   spherical(distance_m, wavenumber);
        }
    }
    return sum * (dipole ? 1.0 : d_pitch_m) / std::sqrt(4 * pi);
}

Propagation::Light
Propagation::light(std::size_t receiver, double offset_hz, double time_s) const
{
    const double frequency_hz = in_range("the band's frequency in Hz",
                                         d_scene.frequency_hz + offset_hz,
                                         scene_limits::frequency_hz.low,
                                         scene_limits::frequency_hz.high);
    const double wavenumber = 2 * pi * frequency_hz / light_speed_m_per_s;
    return { wavenumber,
             sources(d_transmitter, wavenumber, time_s),
             sources(receiver_at(receiver), wavenumber, time_s) };
}

double Propagation::over_noise() const
{
    return std::sqrt(from_db(d_scene.transmit_dbm - d_scene.noise_dbm));
}

Channel Propagation::channel(std::size_t receiver, double offset_hz, double time_s) const
{
    return d_coupled ? d_coupled->uncoupled(hops(receiver, offset_hz, time_s))
                     : channel_of_cells(light(receiver, offset_hz, time_s));
}

Hops Propagation::hops(std::size_t receiver, double offset_hz, double time_s) const
{
    const Light lit = light(receiver, offset_hz, time_s);
    // The wall is as large as the surface, and reflects as its cells do together.
    const Channel wall = channel_of_cells(lit);
    Hops hops = { wall.direct };
    for (std::size_t n = 0; n < d_elements.size(); ++n) {
        hops.direct += wall.paths[n] / d_errors[n];
        hops.in.push_back(over_noise() *
                          hop(lit.in, d_elements[n], lit.wavenumber, d_dipole));
        hops.out.push_back(d_errors[n] *
                           hop(lit.out, d_elements[n], lit.wavenumber, d_dipole));
    }
    return hops;
}

Channel Propagation::channel_of_cells(const Light& light) const
{
    const auto& [wavenumber, in, out] = light;
    const double scale = over_noise();
    Channel channel;
    if (d_scene.direct) {
        for (const Source& source : in) {
            const double distance_m = length(source.position_m - out[0].position_m);
            channel.direct += source.amplitude *
                              spherical(std::max(distance_m, 1 / wavenumber), wavenumber);
        }
        // Friis: λ / 4π is 1 / 2k.
        channel.direct *=
            scale * std::sqrt(from_db(-d_scene.direct_loss_db)) / (2 * wavenumber);
    }
    for (std::size_t n = 0; n < d_elements.size(); ++n) {
        channel.paths.push_back(scale * d_errors[n] * hop(in, d_elements[n], wavenumber) *
                                hop(out, d_elements[n], wavenumber));
    }
    return channel;
}

} // namespace gr::irs
