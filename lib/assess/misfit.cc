// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/misfit.h"

#include "assess/statistics.h"
#include "base/units.h"


#include <algorithm>

namespace gr::irs {
namespace {

//! The variance that rounding gives an amplitude, over its square. The meter's step is at
//! most the least between two readings that differ.
double rounding_share(std::vector<double> amplitudes)
{
    std::sort(amplitudes.begin(), amplitudes.end());
    double step = INFINITY;
    for (std::size_t i = 1; i < amplitudes.size(); ++i) {
        if (amplitudes[i] > amplitudes[i - 1]) {
            step = std::min(step, std::log(amplitudes[i] / amplitudes[i - 1]));
        }
    }
    return step * step / 12;
}

//! The variance of the field's noise, as the repeats alone give it.
struct PureError {
    double variance;
    double freedom;
};

PureError pure_error_of(const LogView& log, double scale)
{
    const Patterns patterns(log);
    std::vector<double> amplitudes;
    double mean_power = 0.0;
    for (std::size_t t = 0; t < log.size; ++t) {
        amplitudes.push_back(std::sqrt(log.powers[t] / scale));
        mean_power += log.powers[t] / scale / log.size;
    }
    std::vector<double> means(patterns.size());
    std::vector<double> counts(patterns.size());
    double squares = 0.0;
    double freedom = 0.0;
    for (std::size_t t = 0; t < log.size; ++t) {
        double& mean = means[patterns.of_row[t]];
        const double count = ++counts[patterns.of_row[t]];
        const double error = amplitudes[t] - mean;
        mean += error / count;
        squares += error * (amplitudes[t] - mean);
        // Noise may grow with the power, so a weak repeat shows only its share of it.
        freedom += count > 1 ? std::min(mean * mean / mean_power, 1.0) : 0.0;
    }
    // An amplitude shows half of a complex noise.
    return { 2 * (squares / (freedom + 1e-9) + rounding_share(amplitudes) * mean_power),
             freedom };
}

//! The variance of the part of the field that the model follows, over the probes.
double explained_variance(const model::Belief& belief)
{
    const model::ProbeMatrix& matrix = belief.matrix();
    const std::vector<Complex>& states = belief.response().states;
    double variance = 0.0;
    for (int n = 0; n < matrix.columns(); ++n) {
        const model::PathBelief& path = belief.posterior().paths[n];
        for (std::size_t k = 0; k < states.size(); ++k) {
            variance += (std::norm(path.mean) + path.variance) * matrix.share(n, k) *
                        std::norm(states[k] - matrix.mean_response(n));
        }
    }
    return variance;
}

} // namespace


double misfit_of(const Exhibit& exhibit)
{
    if (!exhibit.modelled()) {
        return 0.0;
    }
    const model::Belief& belief = *exhibit.belief;
    // The check at the log's end holds repeats too, though the belief has not seen it.
    const LogView readings = exhibit.grounds.beliefs->instruments[exhibit.power].read(
        exhibit.grounds.log(exhibit.power));
    const PureError noise = pure_error_of(readings, belief.scale());
    const double left = belief.posterior().noise.variance;
    const auto freedom = static_cast<double>(belief.matrix().rows());
    // One difference alone proves nothing, since an instrument may repeat its last value.
    return noise.freedom >= 2 && f_test(left, freedom, noise.variance, noise.freedom) <
                                     thresholds.misfit_p
               ? left - noise.variance
               : 0.0;
}

// What a sum over elements misses depends on at least two of them. So it changes the path
// of each: their relative variance is twice the misfit's share. Phases that are chosen
// without knowing such errors lose the factor 1 + that variance.
double misfit_loss_db(const Exhibit& exhibit)
{
    const double misfit = exhibit.misfit;
    return misfit > 0 ? to_db(1 + 2 * misfit / explained_variance(*exhibit.belief)) : 0.0;
}

} // namespace gr::irs
