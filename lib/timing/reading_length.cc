// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/reading_length.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "timing/comb.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {

// Bad values are left for the constructors to name.
int reading_length(const Timing& timing, std::optional<double> tone_hz)
{
    const double window = std::round(timing.window_s * timing.rate_hz);
    const double cycle =
        tone_hz.value_or(0) != 0 ? std::ceil(timing.rate_hz / std::abs(*tone_hz)) : 1;
    const double longest = std::max(std::floor(window / (tone_hz ? 8 : 32)), cycle);
    if (!(longest >= 1 && longest <= 1e6 && cycle >= 1)) {
        return longest > 1e6 ? 1'000'000 : 1;
    }
    // One that divides the window measures exactly as many samples as were asked for.
    for (int length = longest; length >= std::max(cycle, std::floor(longest / 8));
         --length) {
        if (std::fmod(window, length) == 0) {
            return length;
        }
    }
    return longest;
}

int band_reading_length(const Timing& timing, int bands)
{
    const int frame =
        bins_per_band * in_range("the number of bands", bands, 1, max_bands);
    Timing in_frames = timing;
    in_frames.rate_hz /= frame;
    return frame * std::min(reading_length(in_frames, std::nullopt), 1'000'000 / frame);
}

} // namespace gr::irs
