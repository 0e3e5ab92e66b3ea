// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/prior.h"

namespace gr::irs::model {

/*!
 * The unknown numbers of a response, as further columns for the solver: the states' first
 * and then the coupling's. Near a given response and given paths, each probe's field is
 * linear in them. A solve with these columns is thus a Gauss-Newton step for the response
 * and the paths together.
 *
 * A vector holds how far each number lies from where the prior and the damping of the
 * step together would put it.
 */
class ResponseTerms
{
public:
    using Vector = Prior::Vector;
    using View = Prior::View;

    //! Linearises about `at`, for the parts that `options` learns.
    ResponseTerms(const ProbeMatrix& matrix,
                  const Posterior& at,
                  const std::vector<Complex>& given_states,
                  const FitOptions& options);

    int size() const { return d_slopes.columns(); }
    //! Of each probe's field in each number.
    const DenseMatrix& slopes() const { return d_slopes; }
    const Vector& start() const { return d_start; }
    //! The prior's, of each number.
    Eigen::VectorXd prior_variances() const;

    // As those of Prior.
    Vector pull(const View& x) const;

    Vector times_covariance(const View& x) const;
    void learn(const View& x);

    //! The mean square by which a step moves the fields, were the columns orthogonal.
    double energy(const View& step) const { return d_energies.dot(step.cwiseAbs2()); }
    //! Its mean square in standard deviations of the posterior.
    double size_of(const View& step) const;

    //! Adds their part to each probe's field, its next step and its variance.
    void add_to(std::vector<Moments>& fields, const View& x, const View& step) const;

    //! Renews the variances from the probes' scores, and returns each column's.
    const std::vector<Scores>& take(const std::vector<Scores>& by_row);

    //! Moves the posterior's response to `x`.
    void apply(const View& x, Posterior& posterior) const;

private:
    struct Part {
        Eigen::Index first;
        Eigen::VectorXd shape; //!< of the prior's variances
        Prior prior;

        template <typename Whole>
        auto of(Whole& whole) const
        {
            return whole.segment(first, shape.size());
        }
    };
    void
    add_part(const Eigen::VectorXd& shape, double variance, const LearnedPart& before);
    LearnedPart learned(const Part& part, const View& x) const;

    LearnedParts d_learns;
    Response d_response;
    Vector d_given_states;
    DenseMatrix d_slopes;
    Vector d_start;
    double d_damping;
    Vector d_origin; //!< less what was given
    Eigen::VectorXd d_energies;
    std::vector<Part> d_parts;
    Eigen::VectorXd d_variance;
    Vector d_pseudo_variance;
    std::vector<Scores> d_scores;
};

} // namespace gr::irs::model
