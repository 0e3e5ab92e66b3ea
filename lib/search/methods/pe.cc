// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/methods/pe.h"

namespace gr::irs {

// Least squares of J[k] = c + A·Re g(k) + B·Im g(k) over the states that were seen. With
// all K ideal states that is the paper's A = (2/K)·Σ J·cos and B = (2/K)·Σ J·sin.
Complex phase_estimate(const Tally& tally, int element)
{
    const std::vector<Complex>& states = tally.surface().states();
    const int levels = tally.surface().levels();
    Complex mean = 0.0;
    int seen = 0;
    for (int k = 0; k < levels; ++k) {
        if (tally.count(element, k) > 0) {
            mean += states[k];
            ++seen;
        }
    }
    mean /= seen;

    double spread = 0.0;
    Complex stretch = 0.0;
    Complex projection = 0.0;
    for (int k = 0; k < levels; ++k) {
        if (tally.count(element, k) > 0) {
            const Complex offset = states[k] - mean;
            spread += std::norm(offset);
            stretch += offset * offset;
            projection += tally.contrast(element, k) * offset;
        }
    }
    if (spread < 1e-24) {
        return 0.0;
    }
    // States on one line, as any two are, show only the part along that line.
    const double determinant = spread * spread - std::norm(stretch);
    if (determinant < 1e-9 * spread * spread) {
        return projection / spread;
    }
    return 2.0 * (spread * projection - stretch * std::conj(projection)) / determinant;
}

void pick_by_pe(const Tally& tally, Result& result)
{
    const Surface& surface = tally.surface();
    for (int n = 0; n < surface.elements(); ++n) {
        const Complex estimate = phase_estimate(tally, n);
        result.amplitudes.push_back(std::sqrt(std::norm(estimate)));
        result.phases_rad.push_back(std::arg(estimate));

        // With two states the nearer one is the stronger one. Comparing the means keeps
        // that true in a tie, which rounding would otherwise decide.
        const bool compare = surface.levels() == 2 || estimate == 0.0;
        result.configuration.push_back(compare ? tally.strongest_state(n)
                                               : surface.nearest_state(estimate));
    }
}

} // namespace gr::irs
