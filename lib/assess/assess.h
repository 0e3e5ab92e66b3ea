// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/aim.h"
#include "assess/design.h"
#include "model/beliefs.h"
#include "model/standings.h"
#include "model/tally.h"

namespace gr::irs {

//! Readings of an answer and of random probes, taken in turn.
struct Alternation {
    static constexpr std::size_t pairs = 6;

    Series answers = {};
    Series randoms = {};
};

//! What a method knows. It gives the parts that it has, and a test that lacks its part
//! does not apply. They must outlive this.
struct Grounds {
    const SearchSettings& settings;
    const Objective& objective;

    // A log with cross-validated beliefs. Any observations beyond `beliefs->size` are a
    // check: they repeat one configuration, which the beliefs were not fitted to.
    const model::Observations* observations = nullptr;
    std::size_t size = 0; //!< how many of those count
    const model::Beliefs* beliefs = nullptr;
    Design design = {};

    //! Settled tallies of random probes: one for each power.
    const std::vector<Tally>* tallies = nullptr;
    const Tally* scores = nullptr; //!< with them, that of the objective's score
    const Standings* standings = nullptr;
    bool all_tried = true; //!< no pattern is missing from those
    const Alternation* alternation = nullptr;

    //! Without a beam, a guess may still be the answer. That serves a run, which goes on
    //! to measure it. Nobody checks one from a lab's log.
    bool guesses = true;
    //! False saves the time of finding out why there is no beam.
    bool seeks_cause = true;

    LogView log(std::size_t power = 0) const
    {
        return observations->with_gaps(power, size);
    }
};

struct Assessment {
    //! The verdict, the answer, its expected gain and loss, and the warnings. If the
    //! powers seem to be late or early, its `lag` says by how much.
    Result result = {};
    //! It is a beam beyond doubt, and more probes would gain less than the target.
    bool settled = false;
};

//! The one place where an answer is judged; see docs/theory/verdict.md. `candidate` is
//! the method's own. If it has no configuration, the beliefs' optimum is taken.
Assessment assess(const Grounds& grounds, Result candidate = {});

//! Takes back the claim of a beam, since a measurement of it has failed.
void withdraw_beam(Result& result, std::string reason);

//! The most that further probes are expected to gain. It is what `settled` holds against
//! the target, and far quicker to find than the rest.
double left_to_learn_db(const Aim& aim, const model::Beliefs& beliefs);

//! The objective of those powers whose fit has found more than noise, by a quick look
//! that is good enough to steer by.
Objective learned_part(const Objective& objective,
                       const model::Observations& observations,
                       const model::Beliefs& beliefs);

} // namespace gr::irs
