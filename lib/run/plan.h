// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"

namespace gr::irs {

//! What the estimator sends to the sequencer.
struct Plan {
    Kind kind = Kind::probe;
    std::vector<Configuration> configurations = {};
    //! Whatever earlier plans have not had measured is no longer wanted.
    bool withdraws = false;
    bool tracking = false; //!< as in Probe
};

} // namespace gr::irs
