// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/band_history.h"

#include <algorithm>

namespace gr::irs {

BandHistory::BandHistory(int bands, double readings)
    : d_bands(bands), d_capacity(std::clamp(readings, 1.0, 64e6 / bands))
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

std::vector<double> BandHistory::means(std::uint64_t first, std::uint64_t readings) const
{
    if (first + d_capacity < d_count || first + readings > d_count) {
        return {};
    }
    std::vector<double> means(d_bands);
    for (std::uint64_t reading = first; reading < first + readings; ++reading) {
        const float* const bands = &d_ring[reading % d_capacity * d_bands];
        for (std::size_t band = 0; band < d_bands; ++band) {
            means[band] += bands[band] / static_cast<double>(readings);
        }
    }
    return means;
}

} // namespace gr::irs
