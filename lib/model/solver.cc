// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/solver.h"

#include "base/random.h"
#include "model/prior.h"

#include <algorithm>
#include <deque>

namespace gr::irs::model {
namespace {

constexpr std::size_t remembered_steps = 6;

//! Of the paths' power, the part that a guess is taken to have found.
constexpr double guessed_share = 0.7;
//! How far a state's response is expected to lie from its ideal one, squared.
constexpr double state_prior = 0.1;

//! The paths by column, then the centre.
using Vector = Eigen::VectorXcd;

double dot(const Vector& a, const Vector& b)
{
    const auto reals = [](const Vector& v) {
        return Eigen::Map<const Eigen::VectorXd>(
            reinterpret_cast<const double*>(v.data()), 2 * v.size());
    };
    return reals(a).dot(reals(b));
}

//! The power that varies between probes if each element's path has a variance of 1.
double energy_of(ProbeMatrix& matrix, const std::vector<Complex>& states)
{
    matrix.set_states(states);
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
    if (warm) {
        const double variance = warm->posterior->path_variance;
        return { matrix, *warm->patterns, variance, variance };
    }
    const double variance = (start.spread - start.noise.variance) / energy;
    return { matrix, {}, variance, start.cautious ? 0.1 * variance : variance };
}

class Solver
{
public:
    Solver(ProbeMatrix& matrix,
           const std::vector<float>& powers,
           const std::vector<Complex>& states,
           const Start& start,
           const std::optional<WarmStart>& warm)
        : d_matrix(matrix),
          d_likelihood(powers, start, matrix.instructions()),
          d_columns(matrix.columns()),
          d_ideal_states(states),
          d_states(warm ? warm->posterior->states : states),
          d_energy(energy_of(matrix, d_states)),
          d_prior(prior_for(matrix, d_energy, start, warm)),
          d_by_column(d_columns),
          d_by_row(matrix.rows()),
          d_mean(Vector::Zero(d_columns + 1)),
          d_direction(d_mean),
          d_gradient(d_mean),
          d_pseudo(Vector::Zero(d_columns)),
          d_variance(d_columns),
          d_repulsion(start.cautious ? 4.0 : 0.0),
          d_longest_step(2 * std::sqrt(start.centre * start.centre + start.spread))
    {
        double members = 0.0;
        for (int n = 0; n < d_columns; ++n) {
            members += matrix.members(n);
        }
        d_energy /= members;
        warm ? start_from(*warm->posterior) : start_from(start);
        send_fields();
        d_likelihood.move_to(0.0);
        gather(false, 0.0);
    }

    //! Returns the size of the step, in squared standard deviations of the posterior.
    double step()
    {
        choose_direction();
        send_fields();
        const double length = search_line();
        d_mean += length * d_direction;
        gather(true, length);
        const double resolution = 1e-7 * d_mean.head(d_columns).squaredNorm() + 1e-300;
        return length * length * d_direction.head(d_columns).squaredNorm() /
               (d_variance.sum() + resolution);
    }

    void learn_prior()
    {
        d_gradient += prior_pull(d_mean);
        d_prior.learn(d_mean.head(d_columns));
        d_gradient -= prior_pull(d_mean);
    }

    //! A damped Newton step for each state's response. Returns its size, as step() does.
    double learn_states()
    {
        const Eigen::Index levels = d_states.size();
        Vector scores = Vector::Zero(levels);
        Eigen::VectorXd information = Eigen::VectorXd::Constant(levels, 1e-30);
        for (int n = 0; n < d_columns; ++n) {
            for (Eigen::Index k = 0; k < levels; ++k) {
                const Lanes& sums = d_matrix.state_sum(n, k);
                scores[k] += std::conj(d_mean[n]) * Complex(sums.pair(0));
                information[k] += std::norm(d_mean[n]) * sums.v[6];
            }
        }
        // Scaling all states is the same as scaling all paths, so that part is taken out.
        Eigen::Map<Vector> states(d_states.data(), levels);
        const Vector centred =
            states.array() - states.cwiseProduct(information).sum() / information.sum();
        const Vector weighted = centred.cwiseProduct(information);
        scores -= weighted * (centred.dot(scores) / (centred.dot(weighted) + 1e-30));

        // With the paths held still, a reading resists as its noise does, not its cavity.
        const double stiffer = std::min(
            1 + d_likelihood.mean_uncertainty() / d_likelihood.noise().variance, 50.0);
        double size = 0.0;
        for (Eigen::Index k = 0; k < levels; ++k) {
            const Complex change =
                0.5 * (scores[k] - (states[k] - d_ideal_states[k]) / state_prior) /
                (stiffer * information[k] + 1 / state_prior);
            states[k] += change / std::max(10 * std::abs(change), 1.0);
            size += std::norm(change) * information[k] / levels;
        }
        d_matrix.set_states(d_states);
        return size;
    }

    Posterior posterior() const
    {
        Posterior result;
        result.centre = d_mean[d_columns];
        for (int n = 0; n < d_columns; ++n) {
            result.paths.push_back({ d_mean[n], d_variance[n], d_pseudo[n] });
        }
        result.states = d_states;
        result.path_variance = d_prior.own_variance();
        const Eigen::VectorXd weights = d_prior.weights(d_mean.head(d_columns));
        result.weights.assign(weights.begin(), weights.end());
        result.noise = d_likelihood.noise();
        result.error = d_likelihood.error();
        result.wild_readings = d_likelihood.wild_readings();
        return result;
    }

private:
    struct Secant {
        Vector step;
        Vector change; //!< by which the gradient fell
        double product;
    };

    void start_from(const Start& start)
    {
        // Two states are real, and a real start would stay real.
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
    }

    //! The centre has no prior.
    Vector prior_pull(const Vector& x) const
    {
        Vector pull(d_columns + 1);
        pull << d_prior.pull(x.head(d_columns)), 0.0;
        return pull;
    }

    //! The slope of a prior that keeps the centre from 0, without which there would be no
    //! term that pairs an element with the direct path.
    Complex repulsion(Complex centre) const
    {
        return d_repulsion * centre / (std::norm(centre) + 1e-12);
    }

    Vector times_covariance(const Vector& x) const
    {
        Vector product(d_columns + 1);
        product << d_prior.times_covariance(x.head(d_columns)),
            d_centre_variance * x[d_columns];
        return product;
    }

    void choose_direction()
    {
        Vector rest = d_gradient;
        std::vector<double> shares;
        for (const Secant& secant : d_secants) {
            shares.push_back(dot(secant.step, rest) / secant.product);
            rest -= shares.back() * secant.change;
        }
        d_direction = times_covariance(rest);
        if (!d_secants.empty()) {
            const Secant& last = d_secants.front();
            d_direction *= last.product / dot(last.change, times_covariance(last.change));
        }
        for (std::size_t i = d_secants.size(); i-- > 0;) {
            const Secant& secant = d_secants[i];
            d_direction +=
                (shares[i] - dot(secant.change, d_direction) / secant.product) *
                secant.step;
        }
        // Where the function is nearly flat, the secants ask for steps that overflow
        // floats.
        const double length =
            std::sqrt(d_energy * d_direction.head(d_columns).squaredNorm() +
                      std::norm(d_direction[d_columns]));
        if (length > d_longest_step) {
            d_direction *= d_longest_step / length;
        }
    }

    void send_fields()
    {
        for (int n = 0; n < d_columns; ++n) {
            d_by_column[n].set_pair(0, std::complex<float>(d_direction[n]));
            d_by_column[n].set_pair(1, std::complex<float>(d_mean[n]));
            d_by_column[n].set_pair(2, std::complex<float>(d_pseudo[n]));
            d_by_column[n].set_pair(3, d_variance[n]);
        }
        d_matrix.multiply(d_by_column, d_by_row);
        Lanes centre;
        centre.set_pair(0, std::complex<float>(d_direction[d_columns]));
        centre.set_pair(1, std::complex<float>(d_mean[d_columns]));
        d_likelihood.load(d_by_row, centre);
    }

    //! Newton's method on the slope, kept inside what is known to bracket its root.
    double search_line()
    {
        const Vector pull = prior_pull(d_direction);
        const double prior_slope = dot(pull, d_mean);
        const double prior_bend = dot(pull, d_direction);
        const double first_slope = dot(d_gradient, d_direction);
        double low = 0.0;
        double high = 8.0;
        double step = 1.0;
        for (int trial = 0;; ++trial) {
            const Likelihood::Slope at = d_likelihood.move_to(step);
            const double slope =
                at.first +
                (repulsion(d_mean[d_columns] + step * d_direction[d_columns]) *
                 std::conj(d_direction[d_columns]))
                    .real() -
                prior_slope - step * prior_bend;
            if (std::abs(slope) <= 0.5 * first_slope || trial == 7) {
                return step;
            }
            (slope > 0 ? low : high) = step;
            const double newton = step + slope / (at.second + prior_bend);
            step = newton > low && newton < high ? newton
                                                 : std::min((low + high) / 2, 2 * step);
        }
    }

    //! Takes the gradient and the variances at the means, reached by that step.
    void gather(bool learn, double step)
    {
        const Lanes totals = d_likelihood.refresh(learn, d_by_row);
        d_matrix.multiply_adjoint(d_by_row, d_by_column);
        Vector after(d_columns + 1);
        Vector before(d_columns + 1);
        for (int n = 0; n <= d_columns; ++n) {
            const Lanes& sums = n < d_columns ? d_by_column[n] : totals;
            after[n] = sums.pair(0);
            before[n] = sums.pair(1);
        }
        Eigen::VectorXd information(d_columns);
        Vector pseudo_information(d_columns);
        for (int n = 0; n < d_columns; ++n) {
            information[n] = d_by_column[n].v[6];
            pseudo_information[n] = d_by_column[n].pair(2);
        }
        d_prior.combine(information, pseudo_information);
        d_variance = d_prior.variance();
        d_pseudo = d_prior.pseudo_variance();
        d_centre_variance = 1.0 / (2.0 * totals.v[6] + 1.0);

        // Both gradients of a secant belong to the same noise and variances.
        const Vector pull = prior_pull(d_mean);
        after[d_columns] += repulsion(d_mean[d_columns]);
        before[d_columns] += repulsion(d_mean[d_columns]);
        Secant secant = { step * d_direction, d_gradient - (before - pull), 0.0 };
        secant.product = dot(secant.step, secant.change);
        if (secant.product > 1e-30) {
            d_secants.push_front(std::move(secant));
            d_secants.resize(std::min(d_secants.size(), remembered_steps));
        } else {
            d_secants.clear();
        }
        d_gradient = after - pull;
    }


    ProbeMatrix& d_matrix;
    Likelihood d_likelihood;
    int d_columns;
    std::vector<Complex> d_ideal_states;
    std::vector<Complex> d_states;
    double d_energy; //!< mean squared response of a column
    Prior d_prior;
    std::vector<Lanes> d_by_column;
    std::vector<Lanes> d_by_row;
    Vector d_mean;
    Vector d_direction;
    Vector d_gradient;
    Vector d_pseudo;
    Eigen::VectorXd d_variance;
    double d_centre_variance = 0.0;
    double d_repulsion;
    double d_longest_step;        //!< in units of the field
    std::deque<Secant> d_secants; //!< the latest first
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
    Solver solver(matrix, powers, states, first, warm);
    int iterations = 0;
    for (int calm = 0; calm < 3 && iterations < options.most_iterations; ++iterations) {
        double change = solver.step();
        // The first means are too rough to learn anything else from.
        const bool early = iterations < (warm ? 3 : 8);
        if (!early) {
            solver.learn_prior();
            change += options.learn_states ? solver.learn_states() : 0.0;
        }
        calm = !early && change < options.tolerance ? calm + 1 : 0;
    }
    Posterior posterior = solver.posterior();
    posterior.iterations = iterations;
    return posterior;
}

} // namespace gr::irs::model
