// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace gr::irs {

//! What a live run has found out about its receiver. See docs/reference/files.md.
struct ReceptionReport {
    //! Where the windows' places come from: `measured` from the steps in power; `guard`,
    //! as given; `radio`, whose clock the sink uses; or `assumed` to be within the guard,
    //! since no steps were found.
    std::string timing = {};
    //! If measured: the shortest time from a switch to the arrival of its samples.
    std::optional<double> delay_s = {};
    std::optional<double> delay_error_s = {}; //!< it is within this either way
    //! If measured: the probability that the delay is this one, not whole probes off.
    std::optional<double> sureness = {};
    //! By how much the radio's clock is slower than the host's.
    std::optional<double> clock_drift_ppm = {};
    std::optional<double> clock_drift_error_ppm = {}; //!< it is about within this
    std::uint64_t losses = 0;                         //!< of samples, that no tag told of
    std::uint64_t assumed = 0;          //!< probes placed by an assumed delay
    std::optional<double> tone_hz = {}; //!< where the tone was last found
    //! What would keep this receiver from showing a beam: `no tone`, `clipping`,
    //! `automatic gain`, `noise`, `neighbour`, `rare packets`, `no steps` or `no fit`.
    //! Empty if nothing is known to.
    std::string diagnosis = {};
    std::string advice = {}; //!< the same in sentences, with what to try
    //! If the signal comes in packets: the share of the time that ours are on the air.
    std::optional<double> packet_share = {};
    std::optional<double> packets_per_s = {};
};

} // namespace gr::irs
