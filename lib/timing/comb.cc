// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/comb.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "base/units.h"

namespace gr::irs {

double comb_tone(int band, int bands)
{
    return (band + (bands % 2 == 0 ? 0.5 : 0.75)) / bands - 0.5;
}

// Newman's phases make the sum nearly a chirp, whose peak is under 3 dB above its mean.
std::vector<std::complex<float>> comb(int bands)
{
    in_range("the number of bands", bands, 1, max_bands);
    std::vector<std::complex<float>> period(std::size_t{ bins_per_band } * bands);
    float peak = 0.0F;
    for (std::size_t i = 0; i < period.size(); ++i) {
        std::complex<double> sum = 0.0;
        for (int band = 0; band < bands; ++band) {
            sum += std::polar(
                1.0, 2 * pi * comb_tone(band, bands) * i + pi * band * band / bands);
        }
        period[i] = std::complex<float>(sum);
        peak = std::max(peak, std::abs(period[i]));
    }
    for (std::complex<float>& sample : period) {
        sample /= peak;
    }
    return period;
}

} // namespace gr::irs
