// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/phase.h"

#include <functional>

namespace gr::irs {

/*!
 * One run on a surface, as a row of phases.
 *
 * A run ends in one of two ways: its last phase is over and it is `done`, or fail() gives
 * it an `error`. Until then something that it has planned is always waiting to be
 * measured. An ended run ignores every call; the next run is a new object.
 */
class Run
{
public:
    using Phases = std::vector<std::unique_ptr<Phase>>;

    //! Probes or tracks, checks the drift, applies the best and verifies it.
    Run(const SearchSettings& settings,
        std::uint64_t number,
        std::uint64_t most_ahead = plan_in_bulk);
    Run(const SearchSettings& settings, std::uint64_t number, Phases phases);

    //! A measurement from outside the run that does not fit the surface is refused. One
    //! that was planned fails the run, which would else wait for it for ever.
    void add(const Measurement& measurement);
    //! Adds a measurement from the log of an earlier run.
    void resume(const Configuration& configuration, const std::vector<double>& powers);
    //! Leaves out all but the essential phases, and so applies the best so far.
    void finish();
    //! The sink is about to run out, so the next plan should hold this many probes.
    void hurry(std::uint64_t probes) { d_findings.shortfall = probes; }
    //! The one way to fail. The first cause stands.
    void fail(const std::string& cause);
    //! Moves on past the phases that are over, and says what to send next; often nothing.
    Plan advance();

    bool ended() const { return status().done || !status().error.empty(); }
    //! The best so far, with the warnings of the phases that are over.
    Result interim() const;
    const Status& status() const { return d_findings.status; }

private:
    Plan next_plan();

    Findings d_findings;
    Phases d_phases;
    std::size_t d_current = 0;
    bool d_finishing = false;
    bool d_withdrawing = false; //!< a phase has ended since the last plan
};

template <typename... Each>
Run::Phases row_of(Each... each)
{
    Run::Phases phases;
    (phases.push_back(std::move(each)), ...);
    return phases;
}

//! Sets the measurement's probe, and fills in what it reads. False if it can measure no
//! more.
using Measure = std::function<bool(Measurement&)>;

//! Measures the run's probes one after another on this thread, until the run has ended or
//! `measure` gives up.
void drive(Run& run, const Measure& measure);

//! Replaces a `lookahead` of 0 with one that keeps a sink busy.
SearchSettings with_lookahead(SearchSettings settings);

} // namespace gr::irs
