// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/objective.h"
#include "run/plan.h"

#include <gnuradio/irs/status.h>

namespace gr::irs {

//! What the phases of one run share.
struct Findings {
    Search search;
    Objective objective;
    Status status = {};
    std::vector<Measurement> first_probes = {}; //!< kept to be measured again
    std::vector<std::string> warnings = {};     //!< for the result, once there is one
    //! Probes that the sink needs now, even if the search would rather wait.
    std::uint64_t shortfall = 0;
};

//! One stretch of a run. When it is over, whatever it still had planned is withdrawn. To
//! fail the run, throw.
class Phase
{
public:
    virtual ~Phase() = default;

    //! Called once, when the phase before is over.
    virtual void begin(Findings& /*findings*/) {}
    //! What to send next; often nothing.
    virtual Plan plan(Findings& findings) = 0;
    //! False if the measurement is not for this phase.
    virtual bool take(const Measurement& measurement, Findings& findings) = 0;
    virtual bool over(const Findings& findings) const = 0;
    //! Called once, when the phase is over or cut short.
    virtual void end(Findings& /*findings*/) {}

    //! True if it takes place in full even in a run that is told to finish.
    virtual bool essential() const { return false; }
};

// Each is defined in phases/, in the file of its name.

//! Probes to plan ahead for a sink: enough to keep the fastest busy through a stall of
//! the stream.
constexpr std::uint64_t plan_in_bulk = 1024;

//! Measures what the search asks for, until it is done or, unless that is 0,
//! `duration_s` is over. At most `most_ahead` probes are planned and not yet measured;
//! with 1, the probes are those of a Search that is asked and told in turn. A search that
//! tracks asks for probes near its beam.
std::unique_ptr<Phase> make_probing(std::uint64_t most_ahead, double duration_s = 0.0);
//! Measures the first probes once more, to show whether the level moved. With a `budget`
//! for all probes of the run, it does so only if what is left suffices for a warning.
std::unique_ptr<Phase> make_drift_check(std::optional<std::uint64_t> budget = {});
//! Applies the best configuration, and holds its measured gain against the prediction.
std::unique_ptr<Phase> make_verification();

} // namespace gr::irs
