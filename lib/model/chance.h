// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::irs::model {

//! Fisher's F test: how often a variance would exceed that of the noise by this much, if
//! both were estimates of the same. 1 if either has no degree of freedom.
double
chance_of_ratio(double variance, double freedom, double noise, double noise_freedom);

} // namespace gr::irs::model
