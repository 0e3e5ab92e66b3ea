// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/comb.h"
#include "timing/fft_plan.h"

#include <volk/volk_alloc.hh>

#include <complex>

namespace gr::irs {

/*!
 * Splits the power of a stream into bands of equal width, from the lowest frequency up.
 *
 * It averages periodograms of Hann-windowed frames, with `bins_per_band` bins to a band,
 * and without the receiver's DC offset. A tone in the middle of a band reads its power
 * there and nothing elsewhere, and the bands of white noise add up to its power.
 */
class BandKernel
{
public:
    using Sample = std::complex<float>;

    explicit BandKernel(int bands);

    std::size_t frame_length() const { return d_frame.size(); }

    //! `count` is a whole number of frames. Writes the mean power of each band.
    void measure(const Sample* samples, std::size_t count, float* powers);

private:
    void add_frame(const Sample* samples);

    volk::vector<Sample> d_frame;
    volk::vector<Sample> d_spectrum;
    volk::vector<float> d_window;  //!< for I and for Q
    volk::vector<float> d_squares; //!< of each bin's two parts, summed over frames
    FftPlan d_plan;
};

} // namespace gr::irs
