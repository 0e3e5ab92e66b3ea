// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/response_terms.h"

#include "model/response/reflections.h"

namespace gr::irs::model {
namespace {

using Eigen::VectorXcd;

//! The variances with which the priors start. A state may lie some 20° from where it is
//! said to be, and resonant dipoles half a wavelength apart have a κ of 0.2. Its square
//! falls with the distance: to the power 2 in free space, and 4 along a metal wall.
constexpr double state_variance = 0.1;
constexpr double coupling_variance = 0.04;
constexpr double coupling_decay = 3;
//! Where the data say little, plain Gauss-Newton steps overshoot and swing to and fro. So
//! every step but the first is held back, this many times as stiffly as the prior holds.
constexpr double damping = 3;

VectorXcd as_vector(const std::vector<Complex>& numbers)
{
    return Eigen::Map<const VectorXcd>(numbers.data(), numbers.size());
}

VectorXcd less_mean(const VectorXcd& states) { return states.array() - states.mean(); }

Response response_to_learn(Response response, const FitOptions& options)
{
    if (options.learns.coupling && !response.coupled()) {
        response.neighbourhood = options.neighbourhood;
        response.coupling.resize(options.neighbourhood->offsets().size());
    }
    return response;
}

// A factor on all states is the same as one on all paths, so the states' slopes are taken
// across that direction.
DenseMatrix response_slopes(const ProbeMatrix& matrix,
                            const Posterior& at,
                            const Response& response,
                            LearnedParts learns)
{
    std::vector<Complex> paths;
    for (const PathBelief& path : at.paths) {
        paths.push_back(path.mean);
    }
    paths = matrix.by_element(paths);
    std::optional<Reflections> reflections;
    if (response.coupled()) {
        reflections.emplace(response, paths, matrix.instructions());
    }
    const int levels = learns.states ? static_cast<int>(response.states.size()) : 0;
    const int offsets = learns.coupling ? static_cast<int>(response.coupling.size()) : 0;
    const VectorXcd factor = less_mean(as_vector(response.states)).normalized();
    Configuration probe;
    VectorXcd sums(levels);
    const auto write = [&](std::size_t row, std::vector<DenseMatrix::Entry>& entries) {
        matrix.probe(row, probe);
        if (reflections) {
            reflections->set(probe.data());
            reflections->trace_back();
        }
        if (learns.states) {
            sums.setZero();
            for (int n = 0; n < matrix.elements(); ++n) {
                sums[probe[n]] += reflections ? reflections->effective_path(n) : paths[n];
            }
            sums -= sums.cwiseProduct(factor).sum() * factor.conjugate();
            std::copy(sums.begin(), sums.end(), entries.begin());
        }
        for (int d = 0; reflections && d < offsets; ++d) {
            entries[levels + d] = reflections->coupling_slope(d);
        }
    };
    return { matrix.rows(), levels + offsets, write, matrix.instructions() };
}

//! Gives the states that spread about their mean, and leaves every field as it is.
void rescale_states(double spread, Posterior& posterior)
{
    const double factor = spread / less_mean(as_vector(posterior.response.states)).norm();
    const double square = factor * factor;
    for (Complex& state : posterior.response.states) {
        state *= factor;
    }
    for (Complex& coefficient : posterior.response.coupling) {
        coefficient /= factor;
    }
    for (PathBelief& path : posterior.paths) {
        path = { path.mean / factor, path.variance / square, path.pseudo / square };
    }
    for (double& weight : posterior.weights) {
        weight /= factor;
    }
    posterior.path_variance /= square;
}

} // namespace

ResponseTerms::ResponseTerms(const ProbeMatrix& matrix,
                             const Posterior& at,
                             const std::vector<Complex>& given_states,
                             const FitOptions& options)
    : d_learns(options.learns),
      d_response(response_to_learn(at.response, options)),
      d_given_states(as_vector(given_states)),
      d_slopes(response_slopes(matrix, at, d_response, d_learns)),
      d_start(size()),
      d_damping((d_learns.states && at.states.changes.empty()) ||
                        (d_learns.coupling && at.coupling.changes.empty())
                    ? 0.0
                    : damping),
      d_energies(size()),
      d_variance(Eigen::VectorXd::Zero(size())),
      d_pseudo_variance(Vector::Zero(size())),
      d_scores(size())
{
    if (d_learns.states) {
        const double unit = d_given_states.squaredNorm() / given_states.size();
        add_part(Eigen::VectorXd::Constant(given_states.size(), unit),
                 state_variance,
                 at.states);
        d_parts.back().of(d_start) = as_vector(d_response.states) - d_given_states;
    }
    if (d_learns.coupling) {
        const double unit = given_states.size() / d_given_states.squaredNorm();
        Eigen::VectorXd shape(d_response.coupling.size());
        for (Eigen::Index d = 0; d < shape.size(); ++d) {
            const auto [rows, columns] = d_response.neighbourhood->offsets()[d];
            shape[d] = unit * std::pow(std::hypot(rows, columns), -coupling_decay);
        }
        add_part(shape, coupling_variance, at.coupling);
        d_parts.back().of(d_start) = as_vector(d_response.coupling);
    }
    d_origin = d_start * d_damping / (1 + d_damping);
    d_start -= d_origin;
    Scores one;
    one.information = 1.0F / matrix.rows();
    d_slopes.multiply_adjoint(std::vector(matrix.rows(), one), d_scores);
    for (int i = 0; i < size(); ++i) {
        d_energies[i] = d_scores[i].information;
    }
}

void ResponseTerms::add_part(const Eigen::VectorXd& shape,
                             double variance,
                             const LearnedPart& before)
{
    const Eigen::Index first = d_parts.empty() ? 0 : d_parts.back().shape.size();
    const double start = before.changes.empty() ? variance : before.prior_variance;
    d_parts.push_back({ first, shape, Prior(shape, {}, start, variance) });
    for (std::size_t i = 0; i < before.changes.size(); ++i) {
        d_variance[first + i] = before.changes[i].variance;
        d_pseudo_variance[first + i] = before.changes[i].pseudo;
    }
}

Eigen::VectorXd ResponseTerms::prior_variances() const
{
    Eigen::VectorXd variances(size());
    for (const Part& part : d_parts) {
        part.of(variances) = part.prior.own_variance() * part.shape;
    }
    return variances;
}

ResponseTerms::Vector ResponseTerms::pull(const View& x) const
{
    return (1 + d_damping) * x.cwiseQuotient(prior_variances());
}

ResponseTerms::Vector ResponseTerms::times_covariance(const View& x) const
{
    return x.cwiseProduct(d_variance) + d_pseudo_variance.cwiseProduct(x.conjugate());
}

void ResponseTerms::learn(const View& x)
{
    const Vector changes = d_origin + x;
    for (Part& part : d_parts) {
        part.prior.learn(part.of(changes));
    }
}

double ResponseTerms::size_of(const View& step) const
{
    return step.squaredNorm() / (d_variance.sum() + 1e-7);
}

void ResponseTerms::add_to(std::vector<Moments>& fields,
                           const View& x,
                           const View& step) const
{
    std::vector<Moments> moments(size());
    for (int i = 0; i < size(); ++i) {
        moments[i].step = step[i];
        moments[i].mean = x[i] - d_start[i];
        moments[i].pseudo_variance = d_pseudo_variance[i];
        moments[i].variance = d_variance[i];
    }
    d_slopes.add_product(moments, fields);
}

const std::vector<Scores>& ResponseTerms::take(const std::vector<Scores>& by_row)
{
    d_slopes.multiply_adjoint(by_row, d_scores);
    for (Part& part : d_parts) {
        part.prior.combine(&d_scores[part.first]);
        part.of(d_variance) = part.prior.variance();
        part.of(d_pseudo_variance) = part.prior.pseudo_variance();
    }
    return d_scores;
}

LearnedPart ResponseTerms::learned(const Part& part, const View& x) const
{
    LearnedPart result = { {}, part.prior.own_variance() };
    for (Eigen::Index i = part.first; i < part.first + part.shape.size(); ++i) {
        result.changes.push_back({ x[i], d_variance[i], d_pseudo_variance[i] });
    }
    return result;
}

void ResponseTerms::apply(const View& x, Posterior& posterior) const
{
    const Vector step = x - d_start;
    const Vector changes = d_origin + x;
    posterior.response = d_response;
    double moved = 0.0;
    if (d_learns.coupling) {
        const Part& part = d_parts.back();
        posterior.coupling = learned(part, changes);
        Eigen::Map<Vector>(posterior.response.coupling.data(), part.shape.size()) =
            part.of(changes);
        moved += part.of(step).squaredNorm() * d_given_states.cwiseAbs2().mean();
    }
    if (d_learns.states) {
        const Part& part = d_parts.front();
        posterior.states = learned(part, changes);
        Eigen::Map<Vector> states(posterior.response.states.data(), part.shape.size());
        const Vector factor = less_mean(states).normalized();
        const Vector change = part.of(step) - factor * factor.dot(part.of(step));
        states += change;
        moved += change.squaredNorm() / d_given_states.squaredNorm();
        rescale_states(less_mean(d_given_states).norm(), posterior);
    }
    posterior.response_step = std::sqrt(moved);
}

} // namespace gr::irs::model
