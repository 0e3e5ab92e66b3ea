// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/prior.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace gr::irs::model {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Vector = Prior::Vector;

Eigen::Map<const VectorXd> as_reals(const Vector& x)
{
    return { reinterpret_cast<const double*>(x.data()), 2 * x.size() };
}

Eigen::Map<Vector> as_complex(double* reals, Eigen::Index count)
{
    return { reinterpret_cast<Complex*>(reals), count };
}

Eigen::Map<Vector> component_in(MatrixXd& matrix, Eigen::Index i)
{
    return as_complex(matrix.col(i).data(), matrix.rows() / 2);
}

} // namespace

Prior::Prior(const VectorXd& members,
             const std::vector<Component>& components,
             double own_variance,
             double anchor)
    : d_inverse_members(members.cwiseInverse()),
      d_anchor(anchor),
      d_components(2 * members.size(), components.size())
{
    MatrixXd weighted = d_components;
    for (std::size_t i = 0; i < components.size(); ++i) {
        const Eigen::Map<const Vector> component(components[i].data(), members.size());
        component_in(d_components, i) = component;
        component_in(weighted, i) = component.cwiseProduct(d_inverse_members);
    }
    d_overlaps = d_components.transpose() * weighted;
    set_own_variance(own_variance);
}

void Prior::set_own_variance(double variance)
{
    d_own_variance = variance;
    if (d_components.cols() > 0) {
        const MatrixXd identity =
            MatrixXd::Identity(d_components.cols(), d_components.cols());
        d_regression = (d_overlaps + variance * identity).llt().solve(identity);
    }
}

VectorXd Prior::weights(const View& paths) const
{
    const Vector per_member = paths.cwiseProduct(d_inverse_members);
    const VectorXd overlaps = d_components.transpose() * as_reals(per_member);
    return d_regression * overlaps;
}

Vector Prior::own_parts(const View& paths) const
{
    if (d_components.cols() == 0) {
        return paths;
    }
    VectorXd shared = d_components * weights(paths);
    return paths - as_complex(shared.data(), paths.size());
}

// Woodbury's identity.
Vector Prior::pull(const View& paths) const
{
    return own_parts(paths).cwiseProduct(d_inverse_members) / d_own_variance;
}

void Prior::combine(const Scores* scores)
{
    const VectorXd precision = d_inverse_members / d_own_variance;
    d_own_error.resize(precision.size());
    d_own_pseudo_error.resize(precision.size());
    for (Eigen::Index n = 0; n < precision.size(); ++n) {
        // The inverse of a 2×2 matrix, kept positive in spite of rounding.
        const double information = scores[n].information;
        const Complex pseudo_information = scores[n].pseudo_information;
        const double square = information * information;
        const double determinant =
            precision[n] * (precision[n] + 2 * information) +
            std::max(square - std::norm(pseudo_information), 1e-6 * square);
        d_own_error[n] = (precision[n] + information) / determinant;
        d_own_pseudo_error[n] = -pseudo_information / determinant;
    }
    d_variance = d_own_error;
    d_pseudo_variance = d_own_pseudo_error;
    if (d_components.cols() == 0) {
        return;
    }

    // When a weight changes, the paths follow its component only as far as the data let
    // them. What they hold back is what the data know of the weight.
    MatrixXd followed(d_components.rows(), d_components.cols());
    MatrixXd resisted = followed;
    for (Eigen::Index i = 0; i < d_components.cols(); ++i) {
        const Vector pull = component_in(d_components, i).cwiseProduct(precision);
        component_in(followed, i) = pull.cwiseProduct(d_own_error) +
                                    d_own_pseudo_error.cwiseProduct(pull.conjugate());
        component_in(resisted, i) =
            pull - component_in(followed, i).cwiseProduct(precision);
    }
    MatrixXd weight_precision = d_components.transpose() * resisted;
    weight_precision.diagonal() =
        weight_precision.diagonal().array().max(0.0) * (1 + 1e-9) + 1.0;
    d_shared_errors = weight_precision.llt().matrixU().solve<Eigen::OnTheRight>(followed);
    for (Eigen::Index i = 0; i < d_components.cols(); ++i) {
        const auto error = component_in(d_shared_errors, i);
        d_variance += 0.5 * error.cwiseAbs2();
        d_pseudo_variance += 0.5 * error.cwiseProduct(error);
    }
}

Vector Prior::times_covariance(const View& x) const
{
    Vector product =
        x.cwiseProduct(d_own_error) + d_own_pseudo_error.cwiseProduct(x.conjugate());
    if (d_components.cols() > 0) {
        const VectorXd overlaps = d_shared_errors.transpose() * as_reals(x);
        VectorXd shared = d_shared_errors * overlaps;
        product += as_complex(shared.data(), x.size());
    }
    return product;
}

void Prior::learn(const View& paths)
{
    const double columns = d_inverse_members.size();
    // Two real weights take the place of one complex part.
    const double free_share = std::max(1 - 0.5 * d_components.cols() / columns, 0.1);
    const double determined =
        free_share * (columns - d_own_error.dot(d_inverse_members) / d_own_variance);
    const double power = own_parts(paths).cwiseAbs2().dot(d_inverse_members);
    const double target = (power + d_anchor) / (std::max(determined, 0.0) + 1);
    set_own_variance(d_own_variance *
                     std::clamp(0.5 + 0.5 * target / d_own_variance, 0.85, 1.2));
}

} // namespace gr::irs::model
