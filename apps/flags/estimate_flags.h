// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/lag_flags.h"
#include "flags/objective_flags.h"
#include "flags/wire_flags.h"

#include <gnuradio/irs/estimate.h>

namespace gr::irs::app {

//! The flags that settle what a log leaves open.
void declare_reading_flags(Flags& flags, ReadOptions& reading);

//! How to read a log and what to make of it: the flags that `estimate` and `plot` share.
struct EstimateFlags {
    EstimateOptions given;
    ObjectiveFlags objective;
    bool no_waves = false;
    LagFlags lag;
    WireFlags surface;

    void declare(Flags& flags);
    EstimateOptions options() const;
};

} // namespace gr::irs::app
