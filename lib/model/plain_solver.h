// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/posterior.h"

#include <Eigen/Core>
#include <boost/math/special_functions/bessel.hpp>

#include <algorithm>
#include <map>

namespace gr::irs::model {

//! u for each element, as Response defines it. Reflections gives the same much faster.
inline std::vector<Complex> plain_responses(const Response& response,
                                            const Configuration& configuration)
{
    std::vector<Complex> u;
    for (const std::uint8_t state : configuration) {
        u.push_back(response.states[state]);
    }
    if (!response.coupled()) {
        return u;
    }
    const Grid& grid = response.neighbourhood->grid();
    std::map<std::tuple<int, int, int>, int> element_at;
    for (int n = 0; n < grid.elements(); ++n) {
        element_at[{ grid.place(n).panel, grid.place(n).row, grid.place(n).column }] = n;
    }
    for (int bounce = 0; bounce < Response::bounces; ++bounce) {
        const std::vector<Complex> before = u;
        for (int n = 0; n < grid.elements(); ++n) {
            const auto [row, column, panel] = grid.place(n);
            Complex incident = 1.0;
            for (std::size_t d = 0; d < response.coupling.size(); ++d) {
                const auto [down, across] = response.neighbourhood->offsets()[d];
                const auto other =
                    element_at.find({ panel, row + down, column + across });
                if (other != element_at.end()) {
                    incident += response.coupling[d] * before[other->second];
                }
            }
            u[n] = response.states[configuration[n]] * incident;
        }
    }
    return u;
}

/*!
 * Equations (2) to (16) of docs/theory/methods.md, as they are written there: a dense
 * matrix, doubles, exact functions and short steps up the gradient.
 *
 * It is for reading, and for the test that holds solve() to the same fixed point. It is
 * thousands of times slower, and knows no waves.
 */
class PlainSolver
{
public:
    //! `responses` holds u of each element, a row for each probe. Of `start.paths` it
    //! makes h.
    PlainSolver(const Eigen::MatrixXcd& responses,
                const std::vector<float>& powers,
                const Start& start)
        : d_start(start),
          d_a(responses.rowwise() - responses.colwise().mean()), // (2)
          d_centre(start.centre),
          d_noise(start.noise)
    {
        const double prior = (start.spread - start.noise.variance) /
                             d_a.cwiseAbs2().colwise().mean().sum();
        d_priors.push_back({ prior, prior });
        for (const Complex mean : start.paths) {
            d_paths.push_back({ mean, prior });
            d_kinds.push_back({ 0, 1.0 });
        }
        for (const float power : powers) {
            d_rows.push_back({ power });
        }
    }

    //! (16): learns a part of the response too. Each of its numbers is one more path,
    //! whose column holds the `slopes` of the fields in it. Their variances start as
    //! `prior` times their `shape`.
    void
    add_terms(const Eigen::MatrixXcd& slopes, const Eigen::VectorXd& shape, double prior)
    {
        d_a.conservativeResize(Eigen::NoChange, d_a.cols() + slopes.cols());
        d_a.rightCols(slopes.cols()) = slopes.rowwise() - slopes.colwise().mean();
        for (const double factor : shape) {
            d_paths.emplace_back();
            d_kinds.push_back({ d_priors.size(), factor });
        }
        d_priors.push_back({ prior, prior });
    }

    void iterate()
    {
        for (Eigen::Index t = 0; t < d_a.rows(); ++t) {
            predict_field(t);
            match_moments(d_rows[t]);
            solve_cavity(d_rows[t]);
        }
        update_paths();
        learn_noise();
        learn_trust();
        learn_prior();
    }

    Posterior posterior() const
    {
        return { d_centre, d_paths, {}, d_priors[0].variance, d_noise };
    }

private:
    struct LearnedVariance {
        double first;    // ρ₀
        double variance; // ρ
    };
    struct Kind {
        std::size_t prior; // which of them a path has
        double factor;     // on its variance
    };

    struct Row {
        double power;                // p
        Complex field = 0.0;         // z
        double uncertainty = 0.0;    // τ
        double total_variance = 0.0; // V
        double above_floor = 0.0;    // r², unless it is negative
        double cavity = 0.0;         // |c|
        double score = 0.0;          // s
        double trust = 1.0;          // π

        Complex unit() const { return field / std::abs(field); }
        double amplitude() const { return std::sqrt(std::max(above_floor, 0.0)); }
    };

    //! R(κ), for that cavity. I₀ overflows beyond 700.
    static double bessel_ratio(const Row& row, double cavity)
    {
        using namespace boost::math;
        const policies::policy<policies::promote_double<false>> doubles;
        const double kappa = 2 * row.amplitude() * cavity / row.total_variance;
        return kappa > 700
                   ? 1 - 1 / (2 * kappa)
                   : cyl_bessel_i(1, kappa, doubles) / cyl_bessel_i(0, kappa, doubles);
    }

    //! (2) and (5)
    void predict_field(Eigen::Index t)
    {
        Row& row = d_rows[t];
        row.field = d_centre;
        double variance = 0.0;
        Complex pseudo = 0.0;
        for (Eigen::Index n = 0; n < d_a.cols(); ++n) {
            const Complex a = d_a(t, n);
            row.field += a * d_paths[n].mean;
            variance += std::norm(a) * d_paths[n].variance;
            pseudo += a * a * d_paths[n].pseudo;
        }
        row.uncertainty = variance + (std::conj(row.unit() * row.unit()) * pseudo).real();
    }

    //! (6)
    void match_moments(Row& row) const
    {
        const double variance = std::max(d_noise.variance, row.uncertainty / 50);
        const double mu = row.uncertainty + variance + row.cavity * row.cavity;
        const double delta = std::sqrt(mu * mu + d_noise.floor * d_noise.variance) - mu;
        row.total_variance = row.uncertainty + variance + delta;
        row.above_floor = row.power - d_noise.floor + delta;
    }

    //! (7) and (8), by bisection
    static void solve_cavity(Row& row)
    {
        const double gain = row.trust * row.uncertainty / row.total_variance;
        double low = 0.0;
        double high = std::abs(row.field) / (1 - gain);
        for (int halving = 0; halving < 24; ++halving) {
            row.cavity = (low + high) / 2;
            row.score = row.trust *
                        (row.amplitude() * bessel_ratio(row, row.cavity) - row.cavity) /
                        row.total_variance;
            const double field = row.cavity + row.uncertainty * row.score;
            (field < std::abs(row.field) ? low : high) = row.cavity;
        }
    }

    //! (10)
    static double information(const Row& row)
    {
        const double signal = row.cavity * row.cavity;
        return row.trust * signal /
               (row.total_variance * (row.total_variance + 2 * signal));
    }

    //! (11), then a short step along the covariance times the gradient (9)
    void update_paths()
    {
        const double step = 0.3;
        for (Eigen::Index n = 0; n < d_a.cols(); ++n) {
            PathBelief& path = d_paths[n];
            const double prior = d_kinds[n].factor * d_priors[d_kinds[n].prior].variance;
            Complex gradient = -path.mean / prior;
            double precision = 1 / prior;   // A
            Complex pseudo_precision = 0.0; // B
            for (Eigen::Index t = 0; t < d_a.rows(); ++t) {
                const Row& row = d_rows[t];
                const Complex turned = std::conj(d_a(t, n)) * row.unit();
                gradient += turned * row.score;
                precision += std::norm(turned) * information(row);
                pseudo_precision += turned * turned * information(row);
            }
            const double determinant =
                precision * precision - std::norm(pseudo_precision);
            path.variance = precision / determinant;
            path.pseudo = -pseudo_precision / determinant;
            path.mean +=
                step * (path.variance * gradient + path.pseudo * std::conj(gradient));
        }
        Complex gradient = 0.0;
        double precision = 0.0;
        for (const Row& row : d_rows) {
            gradient += row.unit() * row.score;
            precision += 2 * information(row);
        }
        d_centre += step * gradient / precision;
    }

    //! (12) and (13), each moved a tenth of the way, since the paths follow slowly
    void learn_noise()
    {
        double variance_score = 0.0;
        double variance_weight = 0.0;
        double floor_score = 0.0;
        double floor_weight = 0.0;
        for (const Row& row : d_rows) {
            const double signal = row.cavity * row.cavity;
            const double misfit =
                row.above_floor + signal -
                2 * row.amplitude() * row.cavity * bessel_ratio(row, row.cavity);
            const double weight = row.trust / std::pow(row.total_variance, 2);
            variance_score += weight * (misfit - row.total_variance);
            variance_weight += weight;

            const double scatter = row.uncertainty + d_noise.variance;
            const double power_variance =
                scatter * (scatter + 2 * signal) + d_noise.floor * d_noise.variance;
            floor_score += row.trust * (row.power - d_noise.floor - scatter - signal) /
                           power_variance;
            floor_weight += row.trust / power_variance;
        }
        d_noise.variance =
            std::max(d_noise.variance + 0.1 * variance_score / variance_weight,
                     0.9 * d_noise.variance);
        d_noise.floor = std::clamp(
            d_noise.floor + 0.1 * floor_score / floor_weight, 0.0, d_start.highest_floor);
    }

    //! (14)
    void learn_trust()
    {
        double outlier = 0.0;
        for (Row& row : d_rows) {
            const double narrow = row.total_variance;
            const double wide = narrow + 3 * d_start.spread;
            const double gap =
                row.amplitude() - std::sqrt(row.cavity * row.cavity + narrow / 2);
            const double odds = d_noise.outlier_share / (1 - d_noise.outlier_share) *
                                std::sqrt(narrow / wide) *
                                std::exp(gap * gap / narrow - gap * gap / wide);
            row.trust = (row.trust + 1 / (1 + odds)) / 2;
            outlier += 1 - row.trust;
        }
        d_noise.outlier_share = std::clamp(outlier / d_rows.size(), 1e-3, 0.1);
    }

    //! (15)
    void learn_prior()
    {
        for (std::size_t i = 0; i < d_priors.size(); ++i) {
            double& prior = d_priors[i].variance;
            double power = d_priors[i].first;
            double determined = 1.0;
            for (std::size_t n = 0; n < d_paths.size(); ++n) {
                if (d_kinds[n].prior == i) {
                    power += std::norm(d_paths[n].mean) / d_kinds[n].factor;
                    determined += 1 - d_paths[n].variance / (d_kinds[n].factor * prior);
                }
            }
            prior += 0.1 * (power / determined - prior);
        }
    }

    Start d_start;
    Eigen::MatrixXcd d_a;
    Complex d_centre;                      // m
    Noise d_noise;                         // v, b and ε
    std::vector<LearnedVariance> d_priors; // that of the paths first
    std::vector<Kind> d_kinds;
    std::vector<PathBelief> d_paths; // h, C and Q
    std::vector<Row> d_rows;
};

} // namespace gr::irs::model
