// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "assess/statistics.h"

namespace gr::irs {

//! How the probes were chosen.
struct Design {
    //! Independent of each other, element by element. Sweeps, searches, hand-made
    //! patterns and steered probes are not.
    bool random = true;
    //! A probe differs from the one before in few elements, as in a search.
    bool small_steps = false;
    //! Regular across the surface, and each unlike most others, as in a steering sweep.
    bool sweep = false;
    //! By the coins of our own search.
    bool steered = false;
    //! Only for a search that keeps a change if it helps and otherwise takes it back: for
    //! each row, the earlier one that it is a variation of.
    std::vector<std::size_t> parents = {};

    //! Many elements change from probe to probe, each by itself, as if they tossed coins.
    bool varied() const { return !small_steps && !sweep; }
    //! The coins are known to be fair, so a fit's errors are independent of each other.
    bool tossed() const { return random || steered; }
};

//! That of the first `size` observations. It is known if their origins are. Otherwise
//! it is guessed, here and nowhere else, from the probes and from that power.
Design
design_of(const model::Observations& observations, std::size_t size, std::size_t power);

//! `options` with the treatment of outliers and of the level that suits the design.
model::FitOptions
options_for(const Design& design, const LogView& log, model::FitOptions options);

//! The mean over the elements of exp(2πj·(a − b)/K), for probe `t` and every probe b. If
//! probe `t` aligns all paths, that is the share of its field that each other probe gets.
std::vector<Complex> overlaps_with(const LogView& log, std::size_t t);

//! True if probes much like that of row `t` were measured, and all gave far less than any
//! channel would that gave row `t` its power.
bool contradicted(const LogView& log, std::size_t t);

} // namespace gr::irs
