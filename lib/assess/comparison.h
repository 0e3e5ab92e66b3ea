// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "assess/evidence.h"

namespace gr::irs {

//! Each power of each observation, as the assessment counts it.
struct CountedPowers {
    //! `exhibits` holds one with a belief for each power.
    explicit CountedPowers(const std::vector<Exhibit>& exhibits);

    //! By power, then observation: at the last level, and NaN if it was missed or is left
    //! out.
    std::vector<Series> powers;
    std::vector<std::uint64_t> counts; //!< of each power's readings, with those left out
    std::vector<std::size_t> markers;  //!< how many, by power
    std::vector<std::size_t> outliers; //!< likewise

    Series of(std::size_t observation) const;
    //! The mean of each power over those observations; NaN if none has it.
    Series mean_of(const std::vector<std::size_t>& observations) const;
    //! The mean of each power over the probes that were not steered. If none of those has
    //! it, the mean is over all probes, and else it is 0.
    Series reference(const std::vector<Origin>& origins) const;
};

//! A candidate beside the best row. The powers are what each is expected to give, and are
//! empty if nothing predicts them.
struct Comparison {
    BestRow row = {};
    Series candidate_powers = {};
    Series row_powers = {};
    Series random_powers = {};            //!< what gains are stated over
    std::optional<double> margin_db = {}; //!< of the candidate over the row
    std::string objection = {}; //!< why it is not shown to be better; empty if it is
};

//! By the beliefs of `aim`, on the log of `exhibits`. `means` are the mean powers.
Comparison compare_by_model(const Configuration& candidate,
                            const Aim& aim,
                            const std::vector<Exhibit>& exhibits,
                            const CountedPowers& readings,
                            const Series& means,
                            bool effect);

//! By the sums of random probes, for one power.
Comparison
compare_by_tally(const Configuration& candidate, const Tally& tally, bool effect);

} // namespace gr::irs
