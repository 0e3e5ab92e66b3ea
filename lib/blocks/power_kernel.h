// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/band_kernel.h"

#include <complex>
#include <optional>

namespace gr::irs {

//! The sums behind power_meter. It knows nothing of the scheduler, and a reading does not
//! depend on the pieces in which its samples come.
class PowerKernel
{
public:
    using Sample = std::complex<float>;
    struct Reading {
        float power;
        bool clipped;
    };

    //! `tone` is in cycles per sample.
    PowerKernel(int length, std::optional<double> tone, double full_scale, int bands = 1);

    //! Measures another tone from now on. It must not be at DC.
    void tune(double tone);

    //! Measures `length` samples.
    Reading measure(const Sample* samples) const;

    //! Takes samples up to the end of the current reading, and says how many it took.
    std::size_t
    feed(const Sample* samples, std::size_t count, std::optional<Reading>& reading);

    //! Of the last reading that feed() gave; empty unless there are several.
    const std::vector<float>& bands() const { return d_band_powers; }

    //! Samples of the unfinished reading.
    std::size_t unfinished() const { return d_unfinished.size(); }
    void discard_unfinished() { d_unfinished.clear(); }

private:
    Reading measure_with_bands(const Sample* samples);
    bool clips(const Sample* samples) const;

    std::size_t d_length;
    float d_clip_level;
    volk::vector<Sample> d_weights; //!< empty without a tone
    volk::vector<Sample> d_unfinished;
    std::optional<BandKernel> d_band_kernel;
    std::vector<float> d_band_powers;
};

} // namespace gr::irs
