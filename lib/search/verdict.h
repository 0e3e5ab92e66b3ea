// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! What the measurements say of a method's answer.
struct Appraisal {
    //! How often noise would look this much like an effect, in the test that it fools
    //! most easily.
    double chance = 1.0;
    //! Why there is no effect, if the data show that.
    std::string absence = {};
    //! Why the data cannot be believed, whatever they show.
    std::string objection = {};
    //! Why they may show too little; it completes "too few or too alike probes: ...".
    std::string shortage = {};
    std::uint64_t next_probes = 0;

    //! Empty: the strongest that was told.
    std::optional<BestRow> best_row = {};
    //! The best row's expected power over that of random probes, after its luck.
    std::optional<double> best_row_gain_db = {};
    //! The answer's expected power over the best row's.
    std::optional<double> margin_db = {};
    //! Why the answer is not shown to beat the best row; empty if it is.
    std::string doubt = {};
};

//! A method's answer, before the verdict. One that tests its answer itself sets `effect`
//! and leaves out the appraisal.
struct Proposal {
    Result result = {};
    std::optional<Appraisal> appraisal = {};
};

//! The verdict on every method's answer, and the best row in its place where it is not
//! shown to be better. `strongest` is the measurement with the highest power.
Result give_verdict(Proposal proposal, const BestRow& strongest, int elements);

} // namespace gr::irs
