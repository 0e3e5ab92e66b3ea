// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/fft_plan.h"
#include "timing/tone.h"

#include <complex>
#include <vector>

namespace gr::irs {

/*!
 * Finds a tone near where it should be, and follows it. See docs/theory/timing.md.
 *
 * It averages the spectra of a *round* of frames, in which the tone and the receiver's
 * spurs stand out as lines. Only the tone comes by way of the surface, so only its power
 * varies by more than noise explains. What it finds does not depend on the pieces in
 * which the samples come.
 */
class ToneFinder
{
public:
    using Sample = std::complex<float>;

    //! Looks up to `range_hz` from `expected_hz`, for readings of `length` samples.
    ToneFinder(double rate_hz, int length, double expected_hz, double range_hz);

    //! Returns true if tone() has been renewed.
    bool feed(const Sample* samples, std::size_t count);
    const Tone& tone() const { return d_tone; }

    //! A tone with fewer cycles in a reading than this cannot be told from DC.
    static constexpr double least_cycles = 0.4;

private:
    //! Of one frequency's power, over this round and over the last few.
    struct Bin {
        double sum = 0.0;
        double sum_of_squares = 0.0;
        double mean = 0.0;
        double variance = 0.0;
    };
    struct Line {
        double frequency_hz;
        double power;
        //! The variance of its power beyond the noise's; 0 if it is steady.
        double modulation;
    };

    void take_frame();
    void end_round();
    std::vector<Line> lines() const;
    double frequency_at(std::size_t peak) const;
    void choose(const std::vector<Line>& lines);
    void move_to(const Line& line);

    double d_bandwidth_hz; //!< of a reading
    double d_expected_hz;
    double d_range_hz;
    std::vector<float> d_window; //!< Hann's, with a mean of 1
    std::vector<Sample> d_windowed;
    std::vector<Sample> d_spectrum;
    FftPlan d_plan;
    double d_bin_hz;
    std::size_t d_skip = 0; //!< samples to pass before the next frame
    std::vector<Sample> d_frame;
    long d_first_bin;
    std::vector<Bin> d_bins;
    int d_frames = 0;
    int d_rounds = 0;

    Tone d_tone;
    std::optional<double> d_line_hz; //!< where the chosen line was last seen
    int d_modulated_rounds = 0;
    int d_missing_rounds = 0;
};

} // namespace gr::irs
