// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/power_kernel.h"

#include "base/checks.h"
#include "base/units.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! VOLK sums in single precision, so long readings are summed in parts of this many.
constexpr std::size_t part_length = 4096;

//! Weights that pass the tone with gain 1 and DC with gain 0, and the least noise.
volk::vector<PowerKernel::Sample> tone_weights(std::size_t length, double tone)
{
    const auto turn = [&](std::size_t i) { return std::polar(1.0, -2 * pi * tone * i); };
    std::complex<double> mean = 0.0;
    for (std::size_t i = 0; i < length; ++i) {
        mean += turn(i) / static_cast<double>(length);
    }
    volk::vector<PowerKernel::Sample> weights(length);
    for (std::size_t i = 0; i < length; ++i) {
        weights[i] =
            PowerKernel::Sample((turn(i) - mean) / (length * (1 - std::norm(mean))));
    }
    return weights;
}

} // namespace

PowerKernel::PowerKernel(int length,
                         std::optional<double> tone,
                         double full_scale,
                         int bands)
    : d_length(in_range("the length of a reading in samples", length, 1, 1 << 24)),
      d_clip_level(0.98 * in_range("the full scale", full_scale, 0, 1e18))
{
    if (bands != 1) {
        const std::size_t frame = d_band_kernel.emplace(bands).frame_length();
        if (d_length % frame != 0) {
            refuse("a reading of {} bands is a multiple of {} samples, not {}",
                   bands,
                   frame,
                   length);
        }
        d_band_powers.resize(bands);
    }
    if (!tone) {
        return;
    }
    if (!(std::abs(*tone) <= 0.5)) {
        refuse("the tone lies outside the band: its offset is {} of the sample rate",
               *tone);
    }
    if (std::abs(*tone) * length < 1 - 1e-9) {
        refuse("a reading of {} samples holds less than one cycle of the tone, which "
               "then cannot be told from DC; use a larger offset or a longer reading",
               length);
    }
    tune(*tone);
}

void PowerKernel::tune(double tone) { d_weights = tone_weights(d_length, tone); }

PowerKernel::Reading PowerKernel::measure(const Sample* samples) const
{
    std::complex<double> sum = 0.0;
    for (std::size_t at = 0; at < d_length; at += part_length) {
        const unsigned count = std::min(part_length, d_length - at);
        if (d_weights.empty()) {
            // Σ|x|² is the dot product of the interleaved I and Q with themselves. The
            // unaligned kernel, always: the two may round differently.
            const auto* const parts = reinterpret_cast<const float*>(samples + at);
            float energy = 0;
            volk_32f_x2_dot_prod_32f_u(&energy, parts, parts, 2 * count);
            sum += energy;
        } else {
            Sample part = 0;
            volk_32fc_x2_dot_prod_32fc_u(
                &part, samples + at, d_weights.data() + at, count);
            sum += part;
        }
    }
    // No sample can clip unless the whole reading has at least its energy.
    const bool may_clip = d_clip_level > 0 && (!d_weights.empty() ||
                                               sum.real() >= d_clip_level * d_clip_level);
    return { static_cast<float>(d_weights.empty() ? sum.real() / d_length
                                                  : std::norm(sum)),
             may_clip && clips(samples) };
}

PowerKernel::Reading PowerKernel::measure_with_bands(const Sample* samples)
{
    if (d_band_kernel) {
        d_band_kernel->measure(samples, d_length, d_band_powers.data());
    }
    return measure(samples);
}

bool PowerKernel::clips(const Sample* samples) const
{
    const auto* const parts = reinterpret_cast<const float*>(samples);
    int clipped = 0;
    for (std::size_t i = 0; i < 2 * d_length; ++i) {
        clipped |= static_cast<int>(std::abs(parts[i]) >= d_clip_level);
    }
    return clipped != 0;
}

std::size_t PowerKernel::feed(const Sample* samples,
                              std::size_t count,
                              std::optional<Reading>& reading)
{
    if (d_unfinished.empty() && count >= d_length) {
        reading = measure_with_bands(samples);
        return d_length;
    }
    const std::size_t taken = std::min(count, d_length - d_unfinished.size());
    d_unfinished.insert(d_unfinished.end(), samples, samples + taken);
    if (d_unfinished.size() == d_length) {
        reading = measure_with_bands(d_unfinished.data());
        d_unfinished.clear();
    }
    return taken;
}

} // namespace gr::irs
