// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The special functions that the tests need. Boost's take seconds to compile, so they are
// used in this one place.

namespace gr::irs {

//! The probability that a beta variable with those parameters is below `x`.
double beta_below(double a, double b, double x);

//! The `x` at which beta_below() is `probability`.
double beta_quantile(double a, double b, double probability);

//! The probability that a χ² variable with so many degrees of freedom exceeds `x`.
double chi_square_above(double freedom, double x);

//! A Gaussian exceeds its mean by so many standard deviations with that probability.
double gaussian_limit(double probability);

//! Student's t exceeds this with that probability, which is below a half.
double student_limit(double freedom, double probability);

} // namespace gr::irs
