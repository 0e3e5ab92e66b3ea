// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/waves/aperture.h"

namespace gr::irs::model {

struct Likeness {
    Shape shape = {};
    Complex amplitude = 0.0; //!< of the wave that is nearest the paths
    double share = 0.0;      //!< of the paths' power
};

//! The wave that one path for each element is most like.
Likeness likest_wave(const Aperture& aperture, const std::vector<Complex>& paths);

} // namespace gr::irs::model
