// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/observation.h"

namespace gr::irs::model {

//! How a log's probes were chosen, as far as they show it. The powers play no part.
struct Design {
    //! Independent of each other, element by element. Sweeps, searches, hand-made
    //! patterns and steered probes are not.
    bool random = true;
    //! A probe differs from the one before in few elements, as in a search.
    bool small_steps = false;
    //! Regular across the surface, and each unlike most others, as in a steering sweep.
    bool sweep = false;

    //! Many elements change from probe to probe, each by itself, as if they tossed coins.
    bool varied() const { return !small_steps && !sweep; }
};

//! From a sample of the probes, and of the first `elements` elements.
Design design_of(const LogView& log, int elements = max_elements);

//! The mean over the elements of exp(2πj·(a − b)/K), for probe `t` and every probe b. If
//! probe `t` aligns all paths, that is the share of its field that each other probe gets.
std::vector<Complex> overlaps_with(const LogView& log, std::size_t t);

//! Sorts a log's rows by their configuration.
struct Patterns {
    explicit Patterns(const LogView& log);

    std::size_t size() const { return first_row.size(); }
    //! Whether a short codebook was measured over and over. Random probes of a small
    //! surface repeat too, but as all of its configurations do.
    bool repeat_few(const Surface& surface) const;

    std::vector<std::size_t> of_row;    //!< numbered as they first occur
    std::vector<std::size_t> first_row; //!< of each pattern
};

} // namespace gr::irs::model
