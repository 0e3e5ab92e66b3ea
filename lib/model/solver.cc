// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/solver.h"

#include "base/parallel.h"
#include "base/random.h"
#include "model/lbfgs.h"
#include "model/response/response_terms.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

// Numbers in brackets are those of the equations in docs/theory/methods.md.

//! Of the paths' power, the part that a guess is taken to have found.
constexpr double guessed_share = 0.7;


//! The paths by column, the centre, then any numbers of the response that are learned.
using Vector = Eigen::VectorXcd;

//! The power that varies between probes if each element's path has a variance of 1.
double energy_of(ProbeMatrix& matrix, const Response& response)
{
    matrix.set_response(response);
    const std::vector<Complex>& states = response.states;
    double energy = 1e-30;
    for (int n = 0; n < matrix.columns(); ++n) {
        for (std::size_t k = 0; k < states.size(); ++k) {
            energy += matrix.members(n) * matrix.share(n, k) *
                      std::norm(states[k] - matrix.mean_response(n));
        }
    }
    return energy;
}

Prior prior_for(const ProbeMatrix& matrix,
                double energy,
                const Start& start,
                const std::optional<WarmStart>& warm)
{
    Eigen::VectorXd members(matrix.columns());
    for (int n = 0; n < matrix.columns(); ++n) {
        members[n] = matrix.members(n);
    }
    if (warm) {
        const double variance = warm->posterior->path_variance;
        return { members, *warm->components, variance, variance };
    }
    const double variance = (start.spread - start.noise.variance) / energy;
    return { members, {}, variance, start.cautious ? 0.1 * variance : variance };
}

std::optional<ResponseTerms> terms_for(const ProbeMatrix& matrix,
                                       const std::vector<Complex>& states,
                                       const FitOptions& options)
{
    if (!options.warm || !options.learns.any()) {
        return std::nullopt;
    }
    return ResponseTerms(matrix, *options.warm->posterior, states, options);
}

class Solver
{
public:
    Solver(ProbeMatrix& matrix,
           const std::vector<float>& powers,
           const std::vector<Complex>& states,
           const Start& start,
           const FitOptions& options)
        : d_matrix(matrix),
          d_likelihood(powers, start, matrix.instructions()),
          d_columns(matrix.columns()),
          d_response(options.warm ? options.warm->posterior->response
                                  : Response{ states }),
          d_energy(energy_of(matrix, d_response)),
          d_prior(prior_for(matrix, d_energy, start, options.warm)),
          d_terms(terms_for(matrix, states, options)),
          d_moments(d_columns),
          d_scores(d_columns),
          d_mean(Vector::Zero(d_columns + 1 + (d_terms ? d_terms->size() : 0))),
          d_direction(d_mean),
          d_gradient(d_mean),
          d_pseudo(Vector::Zero(d_columns)),
          d_variance(d_columns),
          d_centre_barrier(start.cautious ? 4.0 : 0.0),
          d_longest_step(2 * std::sqrt(start.centre * start.centre + start.spread))
    {
        double members = 0.0;
        for (int n = 0; n < d_columns; ++n) {
            members += matrix.members(n);
        }
        d_energy /= members;
        options.warm ? start_from(*options.warm->posterior) : start_from(start);
        predict_fields();
        d_likelihood.move_to(0.0);
        renew(false, 0.0);
    }

    //! Returns the size of the step, in squared standard deviations of the posterior.
    double step()
    {
        choose_direction();
        predict_fields();
        const double length = search_line();
        d_mean += length * d_direction;
        renew(true, length);
        const double resolution = 1e-7 * d_mean.head(d_columns).squaredNorm() + 1e-300;
        const double size = length * length * d_direction.head(d_columns).squaredNorm() /
                            (d_variance.sum() + resolution);
        return d_terms ? std::max(size, d_terms->size_of(length * terms_of(d_direction)))
                       : size;
    }

    //! (15). The gradient holds the prior's slope, so it changes with the prior.
    void learn_prior()
    {
        d_gradient += prior_pull(d_mean);
        d_prior.learn(d_mean.head(d_columns));
        if (d_terms) {
            d_terms->learn(terms_of(d_mean));
        }
        d_gradient -= prior_pull(d_mean);
    }


    Posterior posterior() const
    {
        Posterior result;
        result.centre = d_mean[d_columns];
        for (int n = 0; n < d_columns; ++n) {
            result.paths.push_back({ d_mean[n], d_variance[n], d_pseudo[n] });
        }
        result.response = d_response;
        result.path_variance = d_prior.own_variance();
        const Eigen::VectorXd weights = d_prior.weights(d_mean.head(d_columns));
        result.weights.assign(weights.begin(), weights.end());
        result.noise = d_likelihood.noise();
        result.error = d_likelihood.error();
        result.residuals = d_likelihood.residuals();
        result.residuals.resize(d_matrix.rows());
        if (d_terms) {
            d_terms->apply(terms_of(d_mean), result);
        }
        return result;
    }

private:
    template <typename Whole>
    auto terms_of(Whole& x) const -> decltype(x.tail(0))
    {
        return x.tail(x.size() - d_columns - 1);
    }

    void start_from(const Start& start)
    {
        // With two states a is real, so paths that started real would never leave the
        // real axis. They start at small random numbers instead.
        Random random(0, Purpose::method);
        for (int n = 0; n < d_columns; ++n) {
            d_variance[n] = d_prior.own_variance() * d_matrix.members(n);
            d_mean[n] = 0.1 * std::sqrt(d_variance[n]) * random.gaussian();
        }
        if (!start.paths.empty()) {
            const Eigen::Map<const Vector> guess(start.paths.data(), d_columns);
            d_mean.head(d_columns) +=
                std::sqrt(guessed_share * d_variance.sum()) * guess.normalized();
            d_variance *= 1 - guessed_share;
        }
        d_mean[d_columns] = start.centre;
    }

    void start_from(const Posterior& earlier)
    {
        for (int n = 0; n < d_columns; ++n) {
            d_mean[n] = earlier.paths[n].mean;
            d_variance[n] = earlier.paths[n].variance;
            d_pseudo[n] = earlier.paths[n].pseudo;
        }
        d_mean[d_columns] = earlier.centre;
        if (d_terms) {
            terms_of(d_mean) = d_terms->start();
        }
    }

    //! The term h/ρ of (9). The centre has none.
    Vector prior_pull(const Vector& x) const
    {
        Vector pull(x.size());
        pull.head(d_columns + 1) << d_prior.pull(x.head(d_columns)), 0.0;
        if (d_terms) {
            terms_of(pull) = d_terms->pull(terms_of(x));
        }
        return pull;
    }

    //! The slope of a barrier, weight·log |m|², that keeps the centre from 0. With m = 0
    //! the powers would have no term that is linear in the paths, which is all that `pe`
    //! uses.
    Complex barrier_slope(Complex centre) const
    {
        return d_centre_barrier * centre / (std::norm(centre) + 1e-12);
    }

    Vector times_covariance(const Vector& x) const
    {
        Vector product(x.size());
        product.head(d_columns + 1) << d_prior.times_covariance(x.head(d_columns)),
            d_centre_variance * x[d_columns];
        if (d_terms) {
            terms_of(product) = d_terms->times_covariance(terms_of(x));
        }
        return product;
    }

    void choose_direction()
    {
        d_direction = d_lbfgs.direction(
            d_gradient, [this](const Vector& x) { return times_covariance(x); });
        // Where the function is nearly flat, L-BFGS asks for steps that overflow
        // floats.
        const double length =
            std::sqrt(d_energy * d_direction.head(d_columns).squaredNorm() +
                      std::norm(d_direction[d_columns]) +
                      (d_terms ? d_terms->energy(terms_of(d_direction)) : 0.0));
        if (length > d_longest_step) {
            d_direction *= d_longest_step / length;
        }
    }

    //! (2) and the sums of (5), and how the next step moves each field.
    void predict_fields()
    {
        for (int n = 0; n < d_columns; ++n) {
            d_moments[n].step = d_direction[n];
            d_moments[n].mean = d_mean[n];
            d_moments[n].pseudo_variance = d_pseudo[n];
            d_moments[n].variance = d_variance[n];
        }
        d_matrix.multiply(d_moments, d_likelihood.fields());
        if (d_terms) {
            d_terms->add_to(
                d_likelihood.fields(), terms_of(d_mean), terms_of(d_direction));
        }
        Moments centre;
        centre.step = d_direction[d_columns];
        centre.mean = d_mean[d_columns];
        d_likelihood.load(centre);
    }

    //! Newton's method on the slope, kept inside what is known to bracket its root. A
    //! step is taken once it has halved the slope.
    double search_line()
    {
        const Vector pull = prior_pull(d_direction);
        const double prior_slope = dot(pull, d_mean);
        const double prior_curvature = dot(pull, d_direction);
        const double first_slope = dot(d_gradient, d_direction);
        double low = 0.0;
        double high = 8.0;
        double step = 1.0;
        for (int trial = 0;; ++trial) {
            const Likelihood::Slope at = d_likelihood.move_to(step);
            const double slope =
                at.first +
                (barrier_slope(d_mean[d_columns] + step * d_direction[d_columns]) *
                 std::conj(d_direction[d_columns]))
                    .real() -
                prior_slope - step * prior_curvature;
            if (std::abs(slope) <= 0.5 * first_slope || trial == 7) {
                return step;
            }
            (slope > 0 ? low : high) = step;
            const double newton = step + slope / (at.second + prior_curvature);
            step = newton > low && newton < high ? newton
                                                 : std::min((low + high) / 2, 2 * step);
        }
    }

    //! The noise, the variances (11) and the gradient (9), after a step of that length.
    void renew(bool learn, double length)
    {
        const Scores centre = d_likelihood.refresh(learn);
        d_matrix.multiply_adjoint(d_likelihood.scores(), d_scores);
        Vector score(d_mean.size());
        Vector earlier_score(d_mean.size());
        const auto take = [&](const std::vector<Scores>& columns, Eigen::Index n) {
            for (const Scores& column : columns) {
                score[n] = column.score;
                earlier_score[n++] = column.earlier_score;
            }
        };
        take(d_scores, 0);
        if (d_terms) {
            take(d_terms->take(d_likelihood.scores()), d_columns + 1);
        }
        const Complex barrier = barrier_slope(d_mean[d_columns]);
        score[d_columns] = Complex(centre.score) + barrier;
        earlier_score[d_columns] = Complex(centre.earlier_score) + barrier;

        d_prior.combine(d_scores.data());
        d_variance = d_prior.variance();
        d_pseudo = d_prior.pseudo_variance();
        d_centre_variance = 1.0 / (2.0 * centre.information + 1.0);

        // L-BFGS must compare two gradients of one function, so it gets the scores from
        // before the noise and the variances changed.
        const Vector pull = prior_pull(d_mean);
        d_lbfgs.remember(length * d_direction, d_gradient - (earlier_score - pull));
        d_gradient = score - pull;
    }

    ProbeMatrix& d_matrix;
    Likelihood d_likelihood;
    int d_columns;
    Response d_response;
    double d_energy; //!< mean squared response of a column
    Prior d_prior;
    std::optional<ResponseTerms> d_terms;
    std::vector<Moments> d_moments; //!< by column; so is the next
    std::vector<Scores> d_scores;
    Vector d_mean; //!< h, m, then the terms
    Vector d_direction;
    Vector d_gradient;
    Vector d_pseudo;            //!< Q
    Eigen::VectorXd d_variance; //!< C
    double d_centre_variance = 0.0;
    double d_centre_barrier;
    double d_longest_step; //!< in units of the field
    Lbfgs d_lbfgs;
};

} // namespace

Posterior solve(ProbeMatrix& matrix,
                const std::vector<float>& powers,
                const std::vector<Complex>& states,
                const Start& start,
                const FitOptions& options)
{
    const std::optional<WarmStart>& warm = options.warm;
    Start first = start;
    first.trusts_peaks = options.trusts_peaks;
    first.noise = warm ? warm->posterior->noise : start.noise;
    Solver solver(matrix, powers, states, first, options);
    int iterations = 0;
    for (int small_steps = 0; small_steps < 3 && iterations < options.most_iterations;
         ++iterations) {
        interruption_point();
        const double change = solver.step();
        // The first means are too rough to learn anything else from.
        const bool early = iterations < (warm ? 3 : 8);
        if (!early) {
            solver.learn_prior();
        }
        small_steps = !early && change < options.tolerance ? small_steps + 1 : 0;
    }
    Posterior posterior = solver.posterior();
    posterior.iterations = iterations;
    matrix.set_response(posterior.response);
    return posterior;
}

} // namespace gr::irs::model
