// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/band_history.h"

#include <algorithm>

namespace gr::irs {

// A window whose verdict comes over 12 s late is measured again. At most 256 MB are kept.
BandHistory::BandHistory(int bands, const Timing& timing, int length)
    : d_bands(bands),
      d_capacity(bands == 1
                     ? 1.0
                     : std::min((12 + 4 * timing.window_s) * timing.rate_hz / length +
                                    2 * TimingRule::max_chunk,
                                64e6 / bands))
{
    d_ring.reserve(d_capacity * d_bands);
}

void BandHistory::add(const float* bands, std::size_t readings)
{
    for (; readings > 0; --readings, ++d_count, bands += d_bands) {
        if (d_count < d_capacity) {
            d_ring.insert(d_ring.end(), bands, bands + d_bands);
        } else {
            std::copy_n(bands, d_bands, &d_ring[d_count % d_capacity * d_bands]);
        }
    }
}

void BandHistory::complete(WindowVerdict& verdict) const
{
    if (d_bands == 1 || verdict.void_cause != nullptr) {
        return;
    }
    Measurement& measurement = verdict.measurement;
    measurement.set_powers(means(verdict.parts));
    if (measurement.powers.empty() || !std::isfinite(measurement.power)) {
        verdict.void_cause = "the bands' powers are not finite, or no longer kept";
    }
}

std::vector<double> BandHistory::means(const std::vector<ReadingRange>& parts) const
{
    double readings = 0.0;
    for (const ReadingRange& part : parts) {
        if (part.first + d_capacity < d_count || part.end > d_count) {
            return {};
        }
        readings += part.size();
    }
    std::vector<double> means(d_bands);
    for (const ReadingRange& part : parts) {
        for (std::uint64_t reading = part.first; reading < part.end; ++reading) {
            const float* const bands = &d_ring[reading % d_capacity * d_bands];
            for (std::size_t band = 0; band < d_bands; ++band) {
                means[band] += bands[band] / readings;
            }
        }
    }
    return means;
}

} // namespace gr::irs
