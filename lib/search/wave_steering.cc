// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/wave_steering.h"

namespace gr::irs {
namespace {

//! The blend is broader than the probabilities, which are rough while the powers are few.
constexpr double flattening = 0.5;
//! The power that is aimed at no candidate, over that of all candidates.
constexpr double unaimed_power = 0.5;

} // namespace

bool WaveSteering::is_wanted(const model::Candidates& candidates,
                             std::size_t observations)
{
    // The first probes would be random anyway, so aiming them costs nothing if there is
    // no wave. Later ones are taken from the steering by variances.
    const bool affordable =
        observations < 32 || (observations < 128 && candidates.log_factor > 1);
    return affordable && candidates.probability_of_first() < 0.95;
}

WaveSteering::WaveSteering(const Surface& surface,
                           const model::Aperture& aperture,
                           const model::Candidates& candidates)
    : d_surface(surface)
{
    double total = 0.0;
    for (std::size_t i = 0; i < candidates.waves.size(); ++i) {
        const double weight = std::pow(candidates.probabilities[i], flattening);
        total += weight;
        d_paths.push_back(aperture.paths_of(candidates.waves[i].shape));
        for (Complex& path : d_paths.back()) {
            path *= std::sqrt(weight);
        }
    }
    d_scatter = std::sqrt(total * unaimed_power) + 1e-9;
}

Configuration WaveSteering::draw(Random random) const
{
    std::vector<Complex> blend(d_surface.elements());
    for (Complex& path : blend) {
        path = d_scatter * random.gaussian();
    }
    for (const std::vector<Complex>& paths : d_paths) {
        const Complex factor = random.gaussian();
        for (std::size_t n = 0; n < blend.size(); ++n) {
            blend[n] += factor * paths[n];
        }
    }
    Configuration probe;
    for (const Complex path : blend) {
        probe.push_back(d_surface.nearest_state(std::conj(path)));
    }
    return probe;
}

} // namespace gr::irs
