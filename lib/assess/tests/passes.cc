// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {

// Where a codebook is measured in several passes, do the patterns' means differ? This
// analysis of variance also sees one strong pattern among many like ones. A search comes
// back to a pattern only while it is near, so there drift would pass for an effect.
PValue test_passes(const Exhibit& exhibit)
{
    const Design& design = exhibit.grounds.design;
    if (!exhibit.modelled() || design.steered || exhibit.searched()) {
        return std::nullopt;
    }
    // Readings of a pattern that follow one another share their drift, and count as one.
    const Series levels = levels_without_drift(*exhibit.log);
    Series visits;
    std::vector<std::size_t> visited;
    for (std::size_t t = 0, count = 0; t < levels.size(); ++t) {
        if (const std::size_t pattern = exhibit.patterns->of_row[t];
            t == 0 || pattern != visited.back()) {
            visited.push_back(pattern);
            visits.push_back(0.0);
            count = 0;
        }
        visits.back() += (levels[t] - visits.back()) / ++count;
    }
    const VarianceTable table(visits, visited);
    if (table.within_freedom <= table.between_freedom || table.between_freedom == 0) {
        return std::nullopt;
    }
    // Noise with a correlation ρ between neighbours has (1 − ρ²)/(1 + ρ²) of the freedom.
    double product = 0.0;
    for (std::size_t t = 1; t < visits.size(); ++t) {
        product += (visits[t] - table.means[visited[t]]) *
                   (visits[t - 1] - table.means[visited[t - 1]]);
    }
    const double square =
        std::pow(product / (table.within * table.within_freedom + 1e-300), 2);
    const double share = (1 - square) / (1 + square);
    return f_test(table.between,
                  share * table.between_freedom,
                  table.within,
                  share * table.within_freedom);
}

} // namespace gr::irs
