// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/fixed_probes.h"

#include "base/checks.h"


namespace gr::irs {


FixedProbes::FixedProbes(const Surface& surface,
                         std::uint64_t seed,
                         std::vector<Configuration> codebook)
    : d_surface(surface), d_seed(seed), d_codebook(std::move(codebook))
{
    for (std::size_t row = 0; row < d_codebook.size(); ++row) {
        try {
            surface.check(d_codebook[row]);
        } catch (const std::invalid_argument& error) {
            refuse("codebook row {}: {}", row + 1, error.what());
        }
    }
}

Configuration FixedProbes::next()
{
    if (d_codebook.empty()) {
        return random_configuration(d_surface,
                                    Random(d_seed, Purpose::probes, d_index++));
    }
    while (true) {
        const Configuration& probe = d_codebook[d_index++ % d_codebook.size()];
        const auto skipped = d_skipped.find(probe);
        if (skipped == d_skipped.end() || skipped->second == 0) {
            return probe;
        }
        --skipped->second;
    }
}

Origin FixedProbes::skip(const Configuration& configuration)
{
    if (!d_codebook.empty()) {
        ++d_skipped[configuration];
        return Origin::codebook;
    }
    const Random random(d_seed, Purpose::probes, d_index++);
    d_own_log = d_own_log && configuration == random_configuration(d_surface, random);
    return d_own_log ? Origin::random : Origin::unknown;
}

} // namespace gr::irs
