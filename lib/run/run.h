// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/phase.h"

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

    Run(const SearchSettings& settings, std::uint64_t number);
    Run(const SearchSettings& settings, std::uint64_t number, Phases phases);

    //! A measurement from outside the run that does not fit the surface is refused. One
    //! that was planned fails the run, which would else wait for it for ever.
    void add(const Measurement& measurement);
    //! Leaves out all but the essential phases, and so applies the best so far.
    void finish();
    //! The sink is about to run out, so the next plan should hold this many probes.
    void hurry(std::uint64_t probes) { d_findings.shortfall = probes; }
    //! The one way to fail. The first cause stands.
    void fail(const std::string& cause);
    //! Moves on past the phases that are over, and says what to send next; often nothing.
    Plan advance();

    bool ended() const { return status().done || !status().error.empty(); }
    Result interim() const { return d_findings.search.best(); }
    const Status& status() const { return d_findings.status; }

private:
    Plan next_plan();

    Findings d_findings;
    Phases d_phases;
    std::size_t d_current = 0;
    bool d_finishing = false;
    bool d_withdrawing = false; //!< a phase has ended since the last plan
};

} // namespace gr::irs
