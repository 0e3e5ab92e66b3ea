// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {

// In a sweep, is the strongest power beyond any noise, and that of a probe like it too?
//
// No noise has a longer tail than that of one complex sample, whose amplitude is
// Rayleigh's: it has the median 0.83 and the quartiles 0.64 apart, and exceeds r with a
// probability of exp(−r²). That becomes (1 + r²/m)^−m, for m = T/4, as the quartiles are
// only estimates.
PValue test_lobe(const Exhibit& exhibit)
{
    if (!exhibit.modelled() || !exhibit.grounds.design.sweep || exhibit.log->size < 12) {
        return std::nullopt;
    }
    const LogView& log = *exhibit.log;
    Series sorted;
    for (std::size_t t = 0; t < log.size; ++t) {
        sorted.push_back(std::sqrt(log.powers[t]));
    }
    std::sort(sorted.begin(), sorted.end());
    const auto row_of = [&](std::size_t rank) -> std::size_t {
        const auto has_it = [&](double p) {
            return std::sqrt(p) == sorted[log.size - rank];
        };
        return std::find_if(log.powers, log.powers + log.size, has_it) - log.powers;
    };
    std::size_t peak = row_of(1);
    for (std::size_t rank = 2; rank <= 4 && contradicted(log, peak); ++rank) {
        peak = row_of(rank);
    }
    const double middle = sorted[log.size / 2];
    const double spread = sorted[3 * log.size / 4] - sorted[log.size / 4];
    // A gain that steps up for a while is no lobe.
    const bool narrow =
        sorted[7 * log.size / 8 - 1] < (middle + std::sqrt(log.powers[peak])) / 2;
    if (!(spread > 0) || !narrow) {
        return 1.0;
    }
    const double shape = log.size / 4.0;
    const auto p_of = [&](std::size_t t) {
        const double excess = (std::sqrt(log.powers[t]) - middle) / spread;
        const double length = std::max(0.83 + 0.64 * excess, 0.0);
        return std::pow(1 + length * length / shape, -shape);
    };

    // One strong reading may be interference, so another must agree: that of a probe like
    // it, or of the next direction in the sweep.
    const std::vector<Complex> overlaps = overlaps_with(log, peak);
    std::vector<std::size_t> witnesses(log.size);
    std::iota(witnesses.begin(), witnesses.end(), 0);
    witnesses.erase(witnesses.begin() + peak);
    std::stable_sort(witnesses.begin(), witnesses.end(), [&](auto a, auto b) {
        return std::norm(overlaps[a]) > std::norm(overlaps[b]);
    });
    witnesses.resize(3);
    witnesses.push_back((peak + 1) % log.size);
    witnesses.push_back((peak + log.size - 1) % log.size);
    const bool agreed =
        std::any_of(witnesses.begin(), witnesses.end(), [&](std::size_t t) {
            return witnesses.size() * p_of(t) < thresholds.witness_p;
        });
    return agreed ? std::min(log.size * p_of(peak), 1.0) : 1.0;
}

} // namespace gr::irs
