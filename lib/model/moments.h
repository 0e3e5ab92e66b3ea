// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>

namespace gr::irs::model {

// What travels through the ProbeMatrix, one way and the other. Each is as wide as one
// Lanes, so that a single product carries all of its members. The numbers in brackets are
// equations of docs/theory/methods.md.

//! A Gaussian and the solver's next step for its mean: of a path, or of a probe's field.
struct alignas(32) Moments {
    std::complex<float> step = 0.0F;
    std::complex<float> mean = 0.0F;            //!< h, or z − m (2)
    std::complex<float> pseudo_variance = 0.0F; //!< Q, or Σ a²·Q (5)
    float variance = 0.0F;                      //!< C, or Σ |a|²·C (5)
    float padding = 0.0F;
};

//! The slope and curvature of the log likelihood: in a probe's field, or in a path.
struct alignas(32) Scores {
    std::complex<float> score = 0.0F; //!< s·u (7), or its sum in (9)
    //! The same with the noise and the variances of the iteration before.
    std::complex<float> earlier_score = 0.0F;
    std::complex<float> pseudo_information = 0.0F; //!< λ·u², or B (11)
    float information = 0.0F;                      //!< λ (10), or A − 1/ρ (11)
    float padding = 0.0F;
};

} // namespace gr::irs::model
