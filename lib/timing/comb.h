// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <vector>

namespace gr::irs {

//! A stream is split into bands by FFTs with so many bins to each.
constexpr int bins_per_band = 8;

//! Where comb() puts a band's tone, in cycles per sample: in its middle, or with an odd
//! number of bands, a quarter of a band above, since the middle of one is then DC.
double comb_tone(int band, int bands);

//! One period of a signal with an equal tone in each band, whose peak amplitude is 1.
std::vector<std::complex<float>> comb(int bands);

} // namespace gr::irs
