// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/tone.h"

#include <gnuradio/irs/reception.h>

#include <vector>

namespace gr::irs {

//! Tells from the readings in the probes' windows what is wrong with a receiver, so that
//! its fault is not taken for a surface with no effect. See docs/theory/timing.md.
class Symptoms
{
public:
    //! Each reading is the power of `length` samples.
    explicit Symptoms(int length) : d_length(length) {}

    void add_window(const std::vector<float>& readings, bool clipped);

    //! Fills in the diagnosis and the advice. `tone` is set if the meter looks for one.
    //! `packets` stand out of the noise, and their power may have any shape.
    void diagnose(ReceptionReport& reception,
                  const std::optional<Tone>& tone,
                  bool packets = false) const;

private:
    //! The means and co-moments of pairs, by Welford's method.
    struct Moments {
        double count = 0.0;
        double mean_x = 0.0;
        double mean_y = 0.0;
        double xx = 0.0;
        double xy = 0.0;
        double yy = 0.0;
        void add(double x, double y);
    };

    double noise_of_window() const;
    double signal_share(bool tone) const;
    bool levels_decay() const;
    bool levels_held() const;

    int d_length;
    double d_clipped = 0.0;
    //! x is a window's mean, and y its second half's less its first's.
    Moments d_windows;
    double d_reading_noise = 0.0; //!< the sum over windows of a reading's variance
    double d_window_noise = 0.0;  //!< and of the variance that this gives their means
};

} // namespace gr::irs
