// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/belief.h"
#include "search/objective.h"

namespace gr::irs {

//! What an objective makes of the beliefs about one log, one belief for each power.
class Aim
{
public:
    //! Both must outlive it.
    Aim(const std::vector<model::Belief>& beliefs, const Objective& objective);

    //! The best configuration for the posterior means, with one state per column.
    const Configuration& best() const { return d_best; }

    //! Expected score of best() over that of uniformly random probes, noise included.
    double predicted_gain() const;

    //! Expected score of the true optimum over that of best().
    double expected_loss() const;

    //! Fills in the configuration, the predicted gain, and the channel of each element in
    //! the units of the log.
    void describe(const model::LogView& log, Result& result) const;

private:
    const Surface& surface() const { return d_beliefs[0].surface(); }

    const std::vector<model::Belief>& d_beliefs;
    const Objective& d_objective;
    Configuration d_best;
};

} // namespace gr::irs
