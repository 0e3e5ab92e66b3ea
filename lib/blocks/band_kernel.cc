// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/band_kernel.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "base/units.h"

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! Sums of squares are single precision, so they are emptied after so many frames.
constexpr std::size_t frames_per_sum = 256;

} // namespace

BandKernel::BandKernel(int bands)
    : d_frame(std::size_t{ bins_per_band } *
              in_range("the number of bands", bands, 1, max_bands)),
      d_spectrum(d_frame.size()),
      d_squares(2 * d_frame.size()),
      d_plan(d_frame, d_spectrum)
{
    // By Parseval, this scale makes the bins add up to the mean power.
    const double length = frame_length();
    const double scale = 1 / (length * std::sqrt(3.0 / 8));
    for (std::size_t i = 0; i < frame_length(); ++i) {
        d_window.insert(
            d_window.end(), 2, scale * std::pow(std::sin(pi * i / length), 2));
    }
}

void BandKernel::add_frame(const Sample* samples)
{
    volk_32f_x2_multiply_32f(reinterpret_cast<float*>(d_frame.data()),
                             reinterpret_cast<const float*>(samples),
                             d_window.data(),
                             d_window.size());
    d_plan.run();
    // The window spreads DC over three bins, as 1 and twice −1/2.
    d_spectrum[1] += 0.5F * d_spectrum[0];
    d_spectrum.back() += 0.5F * d_spectrum[0];
    d_spectrum[0] = 0.0F;
    const auto* const parts = reinterpret_cast<const float*>(d_spectrum.data());
    float* const squares = d_squares.data();
    const std::size_t count = d_squares.size();
    for (std::size_t i = 0; i < count; ++i) {
        squares[i] += parts[i] * parts[i];
    }
}

void BandKernel::measure(const Sample* samples, std::size_t count, float* powers)
{
    const std::size_t frames = count / frame_length();
    const std::size_t bands = frame_length() / bins_per_band;
    const float per_frame = 1.0F / frames;
    std::fill_n(powers, bands, 0.0F);
    for (std::size_t first = 0; first < frames; first += frames_per_sum) {
        std::fill(d_squares.begin(), d_squares.end(), 0.0F);
        for (std::size_t i = first; i < std::min(frames, first + frames_per_sum); ++i) {
            add_frame(samples + i * frame_length());
        }
        // The negative frequencies are the second half of the bins, which with an odd
        // number of bands begins in the middle of one.
        for (std::size_t half = 0; half < 2 * bands; ++half) {
            const float* const squares = &d_squares[half * bins_per_band];
            powers[(half < bands ? half + bands : half - bands) / 2] +=
                per_frame * std::accumulate(squares, squares + bins_per_band, 0.0F);
        }
    }
}

} // namespace gr::irs
