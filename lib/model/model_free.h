// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/design.h"

namespace gr::irs::model {

// Tests that need no model, for logs that hold too little for one. Each gives the chance
// that noise would look this much like an effect, and 1 where it does not apply.

//! Compares how much the power changes between patterns with how much it changes between
//! the repeats of one.
struct Repeats {
    Repeats(const LogView& log, const Patterns& patterns);

    double chance = 1.0;
    //! Repeats differ as much as patterns do, and are enough to show it.
    bool rule_out_effect = false;
};

//! For a search that keeps a change if it helps and otherwise takes it back.
struct Climb {
    Climb() = default;
    explicit Climb(const LogView& log);

    bool is_search = false;   //!< the probes follow the powers in that way
    bool by_progress = false; //!< the chance rests on how far the search got
    double chance = 1.0;
};

//! For a sweep: the strongest power is beyond any noise, and so is that of a probe like
//! it.
double chance_of_lobe(const LogView& log);

//! True if probes much like that of row `t` were measured, and all gave far less than any
//! channel would that gave row `t` its power.
bool contradicted(const LogView& log, std::size_t t);

} // namespace gr::irs::model
