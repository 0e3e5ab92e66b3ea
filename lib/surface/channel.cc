// SPDX-License-Identifier: GPL-3.0-or-later

#include "surface/channel.h"

#include "base/units.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {

std::vector<int> hull_of(const std::vector<Complex>& states)
{
    std::vector<int> order(states.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
        return std::pair(states[a].real(), states[a].imag()) <
               std::pair(states[b].real(), states[b].imag());
    });
    const auto same = [&](int a, int b) { return states[a] == states[b]; };
    order.erase(std::unique(order.begin(), order.end(), same), order.end());

    // The margin drops a corner so flat that rounding could swap its two edges.
    const auto turns_left = [&](int a, int b, int c) {
        const Complex turn = std::conj(states[b] - states[a]) * (states[c] - states[b]);
        return turn.imag() > 1e-12 * std::abs(turn);
    };
    std::vector<int> hull;
    for (int half = 0; half < 2; ++half) {
        const std::size_t start = hull.size();
        for (const int k : order) {
            while (hull.size() >= start + 2 &&
                   !turns_left(hull[hull.size() - 2], hull.back(), k)) {
                hull.pop_back();
            }
            hull.push_back(k);
        }
        hull.pop_back();
        std::reverse(order.begin(), order.end());
    }
    return hull;
}

namespace {

//! At `direction_rad`, `element` moves on to `state`.
struct Crossing {
    double direction_rad;
    int element;
    int state;
};

} // namespace

Complex field(const Channel& channel,
              const std::vector<Complex>& states,
              const Configuration& configuration)
{
    Complex sum = channel.direct;
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        sum += channel.paths[n] * states[configuration[n]];
    }
    return sum;
}

Configuration closest_point(const Channel& channel, const Surface& surface)
{
    Configuration configuration;
    for (const Complex path : channel.paths) {
        configuration.push_back(surface.nearest_state(
            std::polar(1.0, std::arg(channel.direct) - std::arg(path))));
    }
    return configuration;
}

// At the optimum every element reaches as far as it can in the direction of the total
// field. Turning that direction once round changes one element at a time, whenever it
// crosses the normal of an edge of the states' hull, so trying each step is exact.
Configuration optimum(const Channel& channel, const Surface& surface)
{
    const std::vector<Complex>& states = surface.states();
    const std::vector<int> hull = hull_of(states);
    std::vector<double> normals_rad;
    for (std::size_t i = 0; i < hull.size(); ++i) {
        const int before = hull[(i + hull.size() - 1) % hull.size()];
        normals_rad.push_back(std::arg(states[hull[i]] - states[before]) - pi / 2);
    }

    Configuration start(channel.paths.size());
    std::vector<Crossing> crossings;
    crossings.reserve(start.size() * hull.size());
    for (std::size_t n = 0; n < start.size(); ++n) {
        const double path_rad = std::arg(channel.paths[n]);
        double last_rad = -1.0;
        for (std::size_t i = 0; i < hull.size(); ++i) {
            const double direction_rad =
                std::fmod(normals_rad[i] + path_rad + 4 * pi, 2 * pi);
            crossings.push_back({ direction_rad, static_cast<int>(n), hull[i] });
            if (direction_rad > last_rad) {
                last_rad = direction_rad;
                start[n] = hull[i];
            }
        }
    }
    std::sort(
        crossings.begin(), crossings.end(), [](const Crossing& a, const Crossing& b) {
            return std::pair(a.direction_rad, a.element) <
                   std::pair(b.direction_rad, b.element);
        });

    Configuration current = start;
    Complex sum = field(channel, surface, start);
    double best_power = std::norm(sum);
    std::size_t best_steps = 0;
    for (std::size_t step = 0; step < crossings.size(); ++step) {
        const auto [direction_rad, n, state] = crossings[step];
        sum += channel.paths[n] * (states[state] - states[current[n]]);
        current[n] = state;
        if (std::norm(sum) > best_power) {
            best_power = std::norm(sum);
            best_steps = step + 1;
        }
    }
    for (std::size_t step = 0; step < best_steps; ++step) {
        start[crossings[step].element] = crossings[step].state;
    }
    return start;
}

} // namespace gr::irs
