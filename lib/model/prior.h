// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/posterior.h"

#include <Eigen/Core>

namespace gr::irs::model {

/*!
 * What is assumed of the paths before any measurement, as the solver uses it:
 *
 *     paths = own parts + Σ weight_i·component_i
 *
 * Each element's own part is an independent Gaussian, whose variance is learned. The
 * components are shared by all elements, as a wave is, and their weights are real
 * Gaussians of variance 1/2. With no components, the elements are independent.
 *
 * Vectors hold one number for each column of a matrix.
 */
class Prior
{
public:
    using Vector = Eigen::VectorXcd;
    using View = Eigen::Ref<const Vector>;

    //! A column's variance is that of its own parts times its number of `members`. That
    //! starts at `own_variance`, and is learned as if one more path, of power `anchor`,
    //! had been seen, so that it cannot reach 0.
    Prior(const Eigen::VectorXd& members,
          const std::vector<Component>& components,
          double own_variance,
          double anchor);

    double own_variance() const { return d_own_variance; }

    //! The inverse of the prior's covariance times `paths`: half the rate at which the
    //! log prior falls.
    Vector pull(const View& paths) const;

    //! The likeliest weights of the components, given the paths.
    Eigen::VectorXd weights(const View& paths) const;

    //! Finds the posterior's covariance, from the information that the powers hold on
    //! each path and its pseudo-information, which tells in which direction.
    void combine(const Scores* scores);

    //! After combine(): each path's variance and pseudo-variance, and the whole
    //! covariance times a vector.
    const Eigen::VectorXd& variance() const { return d_variance; }
    const Vector& pseudo_variance() const { return d_pseudo_variance; }
    Vector times_covariance(const View& x) const;

    //! A damped step of MacKay's update: the own parts' power, over the number of them
    //! that the data determine.
    void learn(const View& paths);

private:
    void set_own_variance(double variance);
    Vector own_parts(const View& paths) const;

    Eigen::VectorXd d_inverse_members;
    double d_anchor;
    double d_own_variance = 0.0;

    // Real matrices with a column per component, and two rows per path: real and
    // imaginary.
    Eigen::MatrixXd d_components;
    Eigen::MatrixXd d_overlaps;      //!< of the components with each other
    Eigen::MatrixXd d_regression;    //!< gives the weights from the paths' overlaps
    Eigen::MatrixXd d_shared_errors; //!< root of the covariance due to the weights

    // The posterior's, if the weights were known; then with their errors.
    Eigen::VectorXd d_own_error;
    Vector d_own_pseudo_error;
    Eigen::VectorXd d_variance;
    Vector d_pseudo_variance;
};

} // namespace gr::irs::model
