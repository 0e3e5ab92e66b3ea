// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

namespace gr::irs {

//! The settings of the timing rule. docs/theory/timing.md explains it.
struct Timing {
    double rate_hz = 0.0;   //!< sample rate; an rx_rate tag overrides it
    double window_s = 2e-3; //!< the least time for which each probe is measured
    //! How long the surface, and the receiver's filters, need after a switch.
    double settle_s = 0.5e-3;
    //! At least the shortest time from antenna to host. Only for sinks on the host's
    //! clock. Self-timing needs it only if it finds no steps.
    double guard_s = 2e-3;
    //! Time for a radio's start-up to die away before the first probe. Not in a
    //! simulation.
    double warmup_s = 1.0;
    //! Measure the radio's delay from the steps in power, rather than rely on the guard.
    //! False takes any `guard_s` at its word. If unset, the delay is measured when
    //! `guard_s` is 2 ms, whether that was given or is the default.
    std::optional<bool> self_timing = {};
};

} // namespace gr::irs
