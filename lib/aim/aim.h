// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/local_search.h"
#include "model/belief.h"

namespace gr::irs {

/*!
 * What an objective makes of the beliefs about one log, one belief for each power.
 *
 * Elements that always moved together keep doing so, since only the sum of their paths is
 * known. The columns of the leader, the belief that has most, say which those are.
 */
class Aim
{
public:
    //! The beliefs must outlive it. `starts` is as for Objective::best().
    Aim(const std::vector<model::Belief>& beliefs,
        Objective objective,
        int starts = Objective::enough_starts);

    const std::vector<model::Belief>& beliefs() const { return d_beliefs; }
    const Objective& objective() const { return d_objective; }
    const model::Belief& leader() const { return d_beliefs[d_leader]; }

    //! The best configuration for the posterior means.
    Configuration best() const { return by_element(d_best); }

    //! One belief's tangent there, in its own units and columns.
    Channel tangent(std::size_t power) const;

    //! Each power, with its noise, in the units of the log.
    std::vector<double> expected_powers(const Configuration& configuration) const;
    std::vector<double> expected_random_powers() const;


    //! Expected score of the true optimum over that of best().
    double expected_loss() const;

    //! Draws channels from the beliefs, and goes to their best configuration. There, to
    //! first order, the score is the real part of Σ weight·field, with each field in the
    //! units of its belief. Returns the weights, whose lengths add up to 1.
    std::vector<Complex> draw_weights(Random& random) const;

    //! The changes of best() that cost least.
    std::vector<Move> cheapest_moves(std::size_t count) const;

    //! The channel of each element, in the units of the log.
    Model model_of(std::size_t power) const;

    //! Fills in the configuration, and the channel of one power. `aperture` is null if no
    //! waves were looked for.
    void
    describe(std::size_t power, const model::Aperture* aperture, Result& result) const;

private:
    int elements() const { return leader().matrix().elements(); }
    bool coupled() const;
    Configuration improved(const std::vector<Reception>& drawn) const;
    Reception reception_of(const Channel& channel, const model::Belief& belief) const;
    std::vector<Reception> draw(Random& random) const;
    std::vector<Reception> tangents(const Configuration& columns) const;
    Configuration by_element(const Configuration& columns) const
    {
        return leader().matrix().by_element(columns);
    }
    //! From the leader's columns to those of `belief`.
    Configuration columns_of(const model::Belief& belief,
                             const Configuration& columns) const;

    const std::vector<model::Belief>& d_beliefs;
    Objective d_objective;

    std::size_t d_leader = 0;
    //! Tangent at `d_best`. Their noise includes the beliefs' variance.
    std::vector<Reception> d_means;
    Configuration d_best; //!< one state for each of the leader's columns
};

} // namespace gr::irs
