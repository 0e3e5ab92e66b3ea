// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/paths.h"
#include "model/series.h"

#include <algorithm>
#include <set>

namespace gr::irs {

ScaledPaths::ScaledPaths(const Model& model)
    : means(model.paths),
      variances(model.variances),
      pseudo_variances(model.pseudo_variances)
{
    std::vector<double> amplitudes;
    double known = 0.0;
    double unknown = 0.0;
    for (std::size_t n = 0; n < means.size(); ++n) {
        if (probed(n)) {
            amplitudes.push_back(std::abs(means[n]));
            known += std::norm(means[n]);
            unknown += variances[n];
        }
    }
    if (!(known > 0)) {
        return;
    }
    const double power = (known + unknown) / amplitudes.size();
    for (std::size_t n = 0; n < means.size(); ++n) {
        means[n] /= std::sqrt(power);
        variances[n] /= power;
        pseudo_variances[n] /= power;
    }
    median = model::median(amplitudes) / std::sqrt(power);
    mean_variance = unknown / (known + unknown);
}

bool ScaledPaths::any_joined() const
{
    std::set<std::pair<double, double>> seen;
    return std::any_of(means.begin(), means.end(), [&](Complex path) {
        return path != 0.0 && !seen.emplace(path.real(), path.imag()).second;
    });
}

} // namespace gr::irs
