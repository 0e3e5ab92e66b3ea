// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/model/posterior.h"

#include "core/random.h"

#include <Eigen/Core>

#include <algorithm>
#include <deque>

namespace gr::irs::model {
namespace {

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

//! A first guess from the spread of the readings alone.
struct Start {
    Noise noise;
    double spread;
    double centre;
};

Start guess_start(std::vector<float> powers)
{
    powers.erase(
        std::remove_if(powers.begin(), powers.end(), [](float p) { return p < 0; }),
        powers.end());
    std::sort(powers.begin(), powers.end());
    const auto quantile = [&](double share) -> double {
        return powers[static_cast<std::size_t>(share * (powers.size() - 1))];
    };
    Start start = {};
    start.noise.floor =
        1 * std::max(0.0, quantile(0.03) - 0.06 * (quantile(0.5) - quantile(0.03)));
    const double ceiling = quantile(0.9) + 4 * (quantile(0.9) - quantile(0.1));
    double mean = 0.0;
    double square = 0.0;
    for (const double power : powers) {
        const double above = std::max(std::min(power, ceiling) - start.noise.floor, 0.0);
        mean += std::sqrt(above) / powers.size();
        square += above / powers.size();
    }
    start.spread = std::max(3.5 * (square - mean * mean), 1e-10);
    start.centre = std::sqrt(std::max({ square - start.spread, 0.1 * square, 1e-10 }));
    start.noise.variance = 0.3 * start.spread;
    return start;
}

/*!
 * Solves the fixed-point equations of expectation propagation, with a 2×2 covariance for
 * each path. For given variances the means are the maximum of a smooth function, so
 * L-BFGS finds them for any probes; plain message passing diverges on correlated ones.
 */
class Solver
{
public:
    Solver(ProbeMatrix& matrix,
           const std::vector<float>& powers,
           const std::vector<Complex>& states,
           const Start& start)
        : d_matrix(matrix),
          d_likelihood(powers, start.noise, start.spread, matrix.instructions()),
          d_columns(matrix.columns()),
          d_nominal_states(states),
          d_states(states),
          d_by_column(d_columns),
          d_by_row(matrix.rows()),
          d_mean(Vector::Zero(d_columns + 1)),
          d_direction(d_mean),
          d_gradient(d_mean),
          d_pseudo(d_mean),
          d_variance(d_columns + 1),
          d_inverse_members(Eigen::VectorXd::Zero(d_columns + 1))
    {
        matrix.set_states(states);
        double energy = 1e-30;
        for (int n = 0; n < d_columns; ++n) {
            d_inverse_members[n] = 1.0 / matrix.members(n);
            for (std::size_t k = 0; k < states.size(); ++k) {
                energy += matrix.members(n) * matrix.share(n, k) *
                          std::norm(states[k] - matrix.mean_response(n));
            }
        }
        d_prior = d_first_prior = (start.spread - start.noise.variance) / energy;
        // Two states are real, and a real start would stay real.
        Random random(0, Purpose::method);
        for (int n = 0; n < d_columns; ++n) {
            d_variance[n] = d_prior * matrix.members(n);
            d_mean[n] = 0.1 * std::sqrt(d_variance[n]) * random.gaussian();
        }
        d_mean[d_columns] = start.centre;
        d_variance[d_columns] = 0.0;
        send_fields();
        d_likelihood.move_to(0.0);
        gather(false, 0.0);
    }

    //! Returns the size of the step, in squared standard deviations per path.
    double iterate(int index, bool learn_states)
    {
        choose_direction();
        send_fields();
        const double step = search_line();
        d_mean += step * d_direction;
        gather(true, step);
        if (index >= 3) {
            learn_prior();
        }
        if (learn_states && index >= 8) {
            refine_states();
        }
        const double size = step * step * d_direction.head(d_columns).squaredNorm() /
                            (d_variance.head(d_columns).sum() +
                             1e-7 * d_mean.head(d_columns).squaredNorm() + 1e-300);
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
        result.path_variance = d_prior;
        result.noise = d_likelihood.noise();
        result.uncertainty = d_likelihood.mean_uncertainty();
        result.wild_readings = d_likelihood.wild_readings();
        return result;
    }

private:
    struct Secant {
        Vector step;
        Vector change; //!< by which the gradient fell
        double product;
    };

    Vector prior_pull(const Vector& x) const
    {
        return x.cwiseProduct(d_inverse_members) / d_prior;
    }

    Vector times_covariance(const Vector& x) const
    {
        return x.cwiseProduct(d_variance) + d_pseudo.cwiseProduct(x.conjugate());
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
            const double slope = at.first - prior_slope - step * prior_bend;
            if (std::abs(slope) <= 0.5 * first_slope || trial == 7) {
                return step;
            }
            (slope > 0 ? low : high) = step;
            const double newton = step + slope / (at.second + prior_bend);
            step = newton > low && newton < high ? newton
                                                 : std::min((low + high) / 2, 2 * step);
        }
    }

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
        for (int n = 0; n < d_columns; ++n) {
            const double prior = d_inverse_members[n] / d_prior;
            const double information = d_by_column[n].v[6];
            const Complex pseudo = d_by_column[n].pair(2);
            const double determinant =
                prior * (prior + 2 * information) +
                std::max(information * information - std::norm(pseudo),
                         1e-6 * information * information);
            d_variance[n] = (prior + information) / determinant;
            d_pseudo[n] = -pseudo / determinant;
        }
        d_variance[d_columns] = 1.0 / (2.0 * totals.v[6] + 1.0);

        // Both gradients of a secant belong to the same noise and variances.
        const Vector pull = prior_pull(d_mean);
        Secant secant = { step * d_direction, d_gradient - (before - pull), 0.0 };
        secant.product = dot(secant.step, secant.change);
        if (secant.product > 1e-30) {
            d_secants.push_front(std::move(secant));
            d_secants.resize(std::min<std::size_t>(d_secants.size(), 6));
        } else {
            d_secants.clear();
        }
        d_gradient = after - pull;
    }

    //! MacKay's update: the power of the means over the number that the data determine.
    void learn_prior()
    {
        const double weight = 1;
        const double determined = d_columns - d_variance.dot(d_inverse_members) / d_prior;
        const double power = d_mean.cwiseAbs2().dot(d_inverse_members);
        const double target =
            (power + weight * d_first_prior) / (std::max(determined, 0.0) + weight);
        d_gradient += prior_pull(d_mean);
        d_prior *= std::clamp(1 + 0.5 * (target / d_prior - 1), 0.85, 1.2);
        d_gradient -= prior_pull(d_mean);
    }

    void refine_states() {}

    ProbeMatrix& d_matrix;
    Likelihood d_likelihood;
    int d_columns;
    std::vector<Complex> d_nominal_states;
    std::vector<Complex> d_states;
    std::vector<Lanes> d_by_column;
    std::vector<Lanes> d_by_row;
    Vector d_mean;
    Vector d_direction;
    Vector d_gradient;
    Vector d_pseudo;
    Eigen::VectorXd d_variance;
    Eigen::VectorXd d_inverse_members; //!< 0 for the centre, which has no prior
    double d_prior = 0.0;
    double d_first_prior = 0.0;
    std::deque<Secant> d_secants; //!< the latest first
};

} // namespace

Posterior fit_posterior(ProbeMatrix& matrix,
                        const std::vector<float>& powers,
                        const std::vector<Complex>& states,
                        const FitOptions& options)
{
    Solver solver(matrix, powers, states, guess_start(powers));
    int iterations = 0;
    for (int calm = 0; calm < 3 && iterations < options.most_iterations; ++iterations) {
        calm = solver.iterate(iterations, options.learn_states) < options.tolerance
                   ? calm + 1
                   : 0;
    }
    Posterior posterior = solver.posterior();
    posterior.iterations = iterations;
    return posterior;
}

std::vector<double> predict(ProbeMatrix& matrix, const Posterior& posterior)
{
    std::vector<Lanes> by_column(matrix.columns());
    for (int n = 0; n < matrix.columns(); ++n) {
        by_column[n].set_pair(0, std::complex<float>(posterior.paths[n].mean));
        by_column[n].set_pair(3, posterior.paths[n].variance);
    }
    std::vector<Lanes> by_row(matrix.rows());
    matrix.multiply(by_column, by_row);
    std::vector<double> powers;
    powers.reserve(by_row.size());
    for (const Lanes& row : by_row) {
        powers.push_back(std::norm(posterior.centre + Complex(row.pair(0))) + row.v[6] +
                         posterior.noise.variance + posterior.noise.floor);
    }
    return powers;
}

} // namespace gr::irs::model
