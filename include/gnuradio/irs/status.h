// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/reception.h>
#include <gnuradio/irs/search.h>

namespace gr::irs {

//! Where the current run stands.
struct Status {
    std::uint64_t measured = 0;  //!< probes measured
    std::uint64_t voided = 0;    //!< windows that could not be trusted and were repeated
    std::uint64_t overflows = 0; //!< gaps in the sample stream
    std::uint64_t clipped = 0;   //!< measurements that reached full scale
    bool done = false;           //!< the best configuration is applied and measured
    std::string error = {};      //!< why the run cannot go on; empty if it can
    std::optional<Result> result = {}; //!< once probing has ended
    //! Once done: measured power of the result over the mean of the random probes.
    std::optional<double> gain_db = {};
    //! Power of the first probes when repeated at the end, over their power at first.
    std::optional<double> drift_db = {};
    std::uint64_t run = 0; //!< its number: 0 for the first, and one more at each start
    //! The applied configuration measured far weaker than it should have, most often
    //! since the room moved. The result's `effect` is then false.
    bool failed_check = false;
    //! The receiver's delay, drift, tone and faults. Not in a simulation.
    std::optional<ReceptionReport> reception = {};
    std::optional<Track> track = {}; //!< of a run that tracks, as it goes
    //! Probes that the surface has held, whether measured, voided or still unjudged.
    std::uint64_t spent = 0;
};

} // namespace gr::irs
