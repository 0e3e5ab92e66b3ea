// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/posterior.h"

#include "model/solver.h"
#include "model/spectral.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

//! The distribution of the powers, from which the solver's start is guessed.
class Histogram
{
public:
    explicit Histogram(const std::vector<float>& powers)
    {
        std::copy_if(powers.begin(),
                     powers.end(),
                     std::back_inserter(d_powers),
                     [](float power) { return power >= 0; });
        std::sort(d_powers.begin(), d_powers.end());
        const double ceiling = quantile(0.9) + 4 * (quantile(0.9) - quantile(0.1));
        for (double& power : d_powers) {
            power = ceiling > quantile(0.1) ? std::min(power, ceiling) : power;
        }
        d_mean = mean_of([](double power) { return power; });
        d_deviation = std::sqrt(
            mean_of([&](double power) { return (power - d_mean) * (power - d_mean); }));
    }

    double deviation() const { return d_deviation; }

    //! The floor if the weakest powers are nulls of the field.
    double floor_at_edge() const
    {
        const double edge = quantile(0.03) - 0.06 * (quantile(0.5) - quantile(0.03));
        return std::min(std::max(edge, 0.9 * quantile(0.005)), highest_floor());
    }

    //! The floor if the powers are a Rician's. A strong direct path also lifts them all,
    //! but makes them symmetric.
    double floor_by_skew() const
    {
        const double skew = mean_of([&](double power) {
            const double score = (power - d_mean) / (d_deviation + 1e-20);
            return score * score * score;
        });
        // A Rician power's mean over its deviation is 1.5/skew for a small skew and 1 at
        // a skew of 2, Rayleigh's. The linear term joins the two.
        const double bounded = std::clamp(skew, 1e-6, 2.0);
        return std::max(d_mean - d_deviation * (1.5 / bounded + 0.12 * bounded), 0.0);
    }

    //! Takes the spread to be `spread_ratio` times the variance of the amplitudes. The
    //! true ratio is 2 with a strong direct path, and 1/(1 − π/4) = 4.66 with none
    //! (Rayleigh).
    Start start(double floor, double spread_ratio) const
    {
        const double mean = mean_of(
            [&](double power) { return std::sqrt(std::max(power - floor, 0.0)); });
        const double square =
            mean_of([&](double power) { return std::max(power - floor, 0.0); });
        Start start;
        start.spread = std::max(spread_ratio * (square - mean * mean), 1e-10);
        start.centre = std::sqrt(
            std::max({ square - 4.66 * (square - mean * mean), 0.1 * square, 1e-10 }));
        // The floor itself has variance b·v, which cannot exceed that of the powers.
        start.noise.variance =
            0.3 *
            std::min(start.spread, (d_deviation * d_deviation + 1e-10) / (floor + 1e-10));
        start.noise.floor = floor;
        start.highest_floor = highest_floor();
        return start;
    }

private:
    double quantile(double share) const
    {
        return d_powers[std::lround(share * (d_powers.size() - 1))];
    }

    //! Single samples, which have no floor, are spread evenly down to 0. The lowest few
    //! powers may be dropouts, so the edge is also extrapolated from above.
    double highest_floor() const
    {
        const double edge = quantile(0.02) - 0.5 * (quantile(0.06) - quantile(0.02));
        const double lowest = std::max(quantile(0.005), edge);
        return lowest > 0.25 * quantile(0.05) ? quantile(0.4) : lowest;
    }

    template <typename Function>
    double mean_of(const Function& function) const
    {
        double total = 0.0;
        for (const double power : d_powers) {
            total += function(power);
        }
        return total / d_powers.size();
    }

    std::vector<double> d_powers;
    double d_mean = 0.0;
    double d_deviation = 0.0;
};

//! True if the means hold no more of the paths' power than a fit to pure noise can give
//! them. The bound is empirical, and falls with the cube root of the number of paths.
bool is_faint(const Posterior& posterior)
{
    double known = 0.0;
    double unknown = 0.0;
    for (const PathBelief& path : posterior.paths) {
        known += std::norm(path.mean);
        unknown += path.variance;
    }
    return known <
           (known + unknown) * std::min(1.2 / std::cbrt(posterior.paths.size()), 0.6);
}

constexpr std::size_t least_rows_to_split = 64;

//! What the first `rows` powers alone make of the paths, turned so that the centre is
//! real.
std::vector<Complex> paths_from_first(std::size_t rows,
                                      ProbeMatrix& matrix,
                                      std::vector<float> powers,
                                      const std::vector<Complex>& states,
                                      FitOptions options)
{
    std::fill(powers.begin() + rows, powers.end(), -1.0F);
    options.single_start = true;
    options.learns = {};
    const Posterior early = fit_posterior(matrix, powers, states, options);
    const Complex turn = std::polar(1.0, -std::arg(early.centre));
    std::vector<Complex> paths;
    paths.reserve(early.paths.size());
    for (const PathBelief& path : early.paths) {
        paths.push_back(Complex(path.mean) * turn);
    }
    return paths;
}

//! With the states as they are given, unless it starts warm.
Posterior best_of_starts(ProbeMatrix& matrix,
                         const std::vector<float>& powers,
                         const std::vector<Complex>& states,
                         const FitOptions& options)
{
    // Too much assumed noise hides the signal, and the solver then settles on none at
    // all. So it starts with too little, and with less still if that finds nothing.
    const Histogram histogram(powers);
    Start start = histogram.start(histogram.floor_at_edge(), 2.5);
    Posterior posterior = solve(matrix, powers, states, start, options);
    if (options.single_start || options.warm) {
        return posterior;
    }
    const auto clearly_better = [&](const Posterior& a, const Posterior& b) {
        return a.error * (1 + 6.0 / powers.size()) < b.error;
    };
    const auto try_from = [&](const Start& guessed) {
        Posterior other = solve(matrix, powers, states, guessed, options);
        if (clearly_better(other, posterior)) {
            posterior = std::move(other);
        }
    };
    if (is_faint(posterior)) {
        posterior = solve(
            matrix, powers, states, histogram.start(start.noise.floor, 1.5), options);
    }
    if (histogram.floor_by_skew() < start.noise.floor - 0.5 * histogram.deviation()) {
        // The lower floor predicts less gain, so it stands unless it is clearly worse.
        const Start lower = histogram.start(histogram.floor_by_skew(), 2.5);
        Posterior other = solve(matrix, powers, states, lower, options);
        if (!clearly_better(posterior, other)) {
            start = lower;
            posterior = std::move(other);
        }
    }
    // Without a direct path, no paths at all are a fixed point that a start near 0 may
    // never leave.
    if (posterior.error > 0.1 * std::pow(histogram.deviation(), 2)) {
        Start guessed = histogram.start(start.noise.floor, 4.0);
        guessed.centre *= 0.3;
        guessed.paths =
            spectral_paths(matrix, powers, guessed.noise.floor, states.size() == 2);
        try_from(guessed);
    }
    if (options.clustered && powers.size() >= least_rows_to_split) {
        for (const std::size_t part : { 3, 4 }) {
            Start guessed = start;
            guessed.paths =
                paths_from_first(powers.size() / part, matrix, powers, states, options);
            try_from(guessed);
        }
    }
    if (is_faint(posterior)) {
        start.cautious = true;
        posterior = solve(matrix, powers, states, start, options);
    }
    return posterior;
}

constexpr int most_response_steps = 8;
//! What a step leaves out is of the order of its square: here an error of −50 dB.
constexpr double settled_response_step = 0.05;

} // namespace

Posterior fit_posterior(ProbeMatrix& matrix,
                        const std::vector<float>& powers,
                        const std::vector<Complex>& states,
                        const FitOptions& options)
{
    Posterior posterior = best_of_starts(matrix, powers, states, options);
    return options.learns.any() && !options.warm
               ? settle_response(matrix, powers, states, options, std::move(posterior))
               : posterior;
}

Posterior settle_response(ProbeMatrix& matrix,
                          const std::vector<float>& powers,
                          const std::vector<Complex>& states,
                          FitOptions options,
                          Posterior posterior)
{
    const std::vector<Component> none;
    for (int step = 0; step < most_response_steps; ++step) {
        options.warm = { &none, &posterior };
        posterior = best_of_starts(matrix, powers, states, options);
        if (is_settled(posterior)) {
            break;
        }
    }
    return posterior;
}

bool is_settled(const Posterior& posterior)
{
    return posterior.response_step < settled_response_step;
}

std::vector<Moments> predict_fields(ProbeMatrix& matrix, const Posterior& posterior)
{
    std::vector<Moments> by_column(matrix.columns());
    for (int n = 0; n < matrix.columns(); ++n) {
        by_column[n].mean = posterior.paths[n].mean;
        by_column[n].variance = posterior.paths[n].variance;
    }
    std::vector<Moments> by_row(matrix.rows());
    matrix.multiply(by_column, by_row);
    return by_row;
}

std::vector<double> predict(ProbeMatrix& matrix, const Posterior& posterior)
{
    std::vector<double> powers;
    powers.reserve(matrix.rows());
    for (const Moments& row : predict_fields(matrix, posterior)) {
        powers.push_back(std::norm(posterior.centre + Complex(row.mean)) + row.variance +
                         posterior.noise.variance + posterior.noise.floor);
    }
    return powers;
}

} // namespace gr::irs::model
