// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/air.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "base/random.h"
#include "base/units.h"
#include "sim/scenario.h"

#include <utility>

namespace gr::irs {
namespace {

Scene with_receivers(Scene scene, std::size_t count)
{
    std::vector<Scene::Antenna>& receivers = scene.receivers;
    const std::size_t given = receivers.size();
    for (std::size_t i = 0; i < receivers.size() && receivers.size() < count; ++i) {
        if (const Scene::Antenna antenna = receivers[i];
            antenna.spread_m != Scene::Point{ 0, 0, 0 }) {
            receivers.push_back(antenna);
        }
    }
    if (given > 0 && receivers.size() < count) {
        refuse("there is no receiver {}: the scene has {}, counted from 0; list more, or "
               "give one a spread_m from which to draw them",
               given,
               given);
    }
    return scene;
}

} // namespace

std::size_t Listeners::powers() const
{
    in_range("the bandwidth in Hz", bandwidth_hz, 0, 1e12);
    in_range("the number of receivers", receivers, 1, max_receivers);
    return static_cast<std::size_t>(receivers) *
           in_range("the number of bands", bands, 1, max_bands);
}

Air::Air(std::vector<Channel> channels, const Listeners& listeners)
    : d_listeners(listeners), d_channels(std::move(channels))
{
}

Air::Air(const Scenario& scenario,
         int elements,
         std::uint64_t seed,
         const Listeners& listeners)
    : d_listeners(listeners)
{
    for (std::size_t i = 0; i < listeners.powers(); ++i) {
        const std::uint64_t own = i == 0 ? seed : Random(seed, Purpose::fading, i).bits();
        d_channels.push_back(draw_channel(scenario, elements, own));
    }
}

Air::Air(Scene scene,
         int elements,
         int columns,
         std::uint64_t seed,
         const Listeners& listeners)
    : d_listeners(listeners), d_channels(listeners.powers())
{
    d_room.emplace(
        with_receivers(std::move(scene), listeners.receivers), elements, columns, seed);
    d_moves = d_room->moves();
    trace();
}

void Air::trace()
{
    d_hops.clear();
    for (std::size_t i = 0; d_room && i < d_channels.size(); ++i) {
        const std::size_t receiver = i / d_listeners.bands;
        const double offset_hz = d_listeners.offset_hz(i % d_listeners.bands);
        if (const auto& coupled = d_room->coupled()) {
            d_hops.push_back(d_room->hops(receiver, offset_hz, d_time_s));
            d_channels[i] = coupled->uncoupled(d_hops.back());
        } else {
            d_channels[i] = d_room->channel(receiver, offset_hz, d_time_s);
        }
    }
}

std::vector<Complex> Air::fields(const Surface& surface,
                                 const Configuration& configuration) const
{
    if (couples() && configuration.empty()) {
        std::vector<Complex> fields;
        for (const Hops& hops : d_hops) {
            fields.push_back(hops.direct);
        }
        return fields;
    }
    if (couples()) {
        return d_room->coupled()->fields(d_hops, surface, configuration);
    }
    std::vector<Complex> fields;
    fields.reserve(d_channels.size());
    for (const Channel& channel : d_channels) {
        fields.push_back(field(channel, surface, configuration));
    }
    return fields;
}

// Coupling turns the paths, so the searches start from beams of every phase. Several
// powers each get a phase of their own.
Configuration Air::best_found(const Surface& surface,
                              const CoupledSurface::Merit& merit) const
{
    constexpr int starts = 8;
    Random random(0, Purpose::guess);
    Configuration best;
    double best_merit = 0.0;
    for (int start = 0; start < starts; ++start) {
        Channel blend = d_channels[0];
        blend.direct = std::polar(1.0, 2 * pi * start / starts);
        for (std::size_t i = 1; i < d_channels.size(); ++i) {
            const Complex weight = random.gaussian();
            for (std::size_t n = 0; n < blend.paths.size(); ++n) {
                blend.paths[n] += weight * d_channels[i].paths[n];
            }
        }
        Configuration found = d_room->coupled()->climb(
            d_hops, surface, closest_point(blend, surface), merit);
        const double value = merit(fields(surface, found));
        if (start == 0 || value > best_merit) {
            best = std::move(found);
            best_merit = value;
        }
    }
    return best;
}

void Air::advance_to(double time_s)
{
    if (std::exchange(d_time_s, time_s) != time_s && d_moves) {
        trace();
    }
}

void Air::move_receiver(const Scene::Point& position_m)
{
    if (!d_room) {
        refuse("only a scene has a receiver that can be moved");
    }
    d_room->place(0, position_m);
    d_moves = d_room->moves();
    trace();
}

} // namespace gr::irs
