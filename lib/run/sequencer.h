// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/plan.h"

#include <deque>
#include <string>

namespace gr::irs {

//! What the receiving side needs of the probes, and how far the sink has come.
struct Pace {
    double hold_s = 0.0;
    std::optional<RadioClock> radio_clock = {};
    std::uint64_t reported = 0;       //!< the sequence number of the sink's last report
    std::uint64_t ahead = UINT64_MAX; //!< the most probes that may wait in the sink
    //! Measurements may lag by any number of probes, and the sink is not to wait for
    //! them.
    bool more = false;
};

//! Numbers the runs, and feeds a sink with the current one's plans. Whatever belongs to
//! another run, or comes after the run has failed, is ignored.
class Sequencer
{
public:
    //! Probes that may wait in the sink, so that it never waits for a trip round the
    //! flowgraph.
    static constexpr std::uint64_t max_unreported = 64;

    //! Withdraws everything, and begins the next run.
    void begin_run();
    //! Nothing is sent until the next pace().
    void await_pace() { d_pace.reset(); }

    void add(std::uint64_t run, Plan plan);
    void pace(std::uint64_t run, const Pace& pace);
    //! Sends a voided probe again, unless it has been withdrawn. A `spare` one waits
    //! until the sink would otherwise run out.
    void repeat(Probe probe, bool spare = false);
    //! Withdraws everything. False if that run is not under way.
    bool fail(std::uint64_t run, const std::string& cause);

    //! The next probe to send, if the sink has room for one.
    std::optional<Probe> next();

    //! How many probes to ask for beyond the plans, since the sink is about to run out.
    //! It is 0 from then until the next plan.
    std::uint64_t shortfall();

    std::uint64_t run() const { return d_run; }
    const std::optional<std::string>& error() const { return d_error; }

private:
    bool under_way(std::uint64_t run) const { return run == d_run && !d_error; }
    void withdraw();

    std::deque<Probe> d_waiting;
    std::deque<Probe> d_spare;
    std::optional<Pace> d_pace;
    std::optional<std::string> d_error;
    std::uint64_t d_run = 0;
    // Sequence numbers.
    std::uint64_t d_sent = 0;
    std::uint64_t d_reported = 0;
    std::uint64_t d_withdrawn = 0;
    bool d_begun = false;
    bool d_asked = false;
    bool d_tracking = false; //!< as the last plan said
    bool d_ending = false;   //!< the run's last probe is planned
};

} // namespace gr::irs
