// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/ageing/motion.h"

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {

//! For the common term, and for the tilts.
struct Group {
    LearnedRate::Range rate;
    // What is assumed when movement begins.
    double moving_rate;
    double moving_phase_variance;
    double moving_velocity_variance;
};

// The moving values suit a brisk walk some metres from 16 × 16 elements, at 133 probes a
// second. They only set where the learning starts.
constexpr std::array<Group, 2> groups = { {
    { { 2e-7, 1e-6, 1e-2, 0.1 }, 1e-4, 0.3, 3e-2 },
    { { 1e-8, 1e-7, 1e-4, 0.1 }, 2e-6, 0.03, 3e-4 },
} };

//! A bend changes more slowly than a tilt, by about the surface's width over 8 distances.
constexpr double bend_over_tilt = 0.05;
//! Of a velocity, per probe: without readings, nothing moves for ever.
constexpr double velocity_kept = 0.999;
//! Beyond a radian, a phase is not known at all.
constexpr double most_phase_variance = 1.0;

template <std::size_t N>
double inner(const std::array<double, N>& a, const std::array<double, N>& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void move_on(Motion::State& state)
{
    for (int k = 0; k < Motion::terms; ++k) {
        state[k] += state[Motion::terms + k];
        state[Motion::terms + k] *= velocity_kept;
    }
}

} // namespace

Motion::Motion(int elements, const std::optional<Grid>& grid)
    : d_aperture(grid.value_or(Grid(elements, elements))),
      d_rates{ LearnedRate(groups[0].rate), LearnedRate(groups[1].rate) }
{
    if (!grid) {
        return;
    }
    // Along the longer side, a tilt has the size 1 and a bend bend_over_tilt. There the
    // mean square of x is 1/3, and that of x² less its mean 4/45.
    const double x = 1.0 * grid->columns() / std::max(grid->rows(), grid->columns());
    const double y = 1.0 * grid->rows() / std::max(grid->rows(), grid->columns());
    const double tilt = std::sqrt(3.0);
    const double bend = std::sqrt(45.0 / 4) * bend_over_tilt;
    const Shape speeds = { tilt * x, tilt * y, bend * x * x, bend * y * y, bend * x * y };
    for (const Term term : d_aperture.terms()) {
        d_per_rad[term] = 1 / std::sqrt(d_aperture.mean_square(term));
        d_agility[1 + term] = speeds[term] * speeds[term] * d_aperture.mean_square(term);
    }
}

std::vector<Complex> Motion::turns(double ahead, const Terms& shift) const
{
    const auto phase = [&](int k) {
        return d_mean[k] + ahead * d_mean[terms + k] + shift[k];
    };
    Shape shape = {};
    for (const Term term : d_aperture.terms()) {
        shape[term] = phase(1 + term) * d_per_rad[term];
    }
    return d_aperture.paths_of(shape, phase(0));
}

Motion::State Motion::derivatives(const std::vector<double>& by_phase) const
{
    State derivatives = { std::accumulate(by_phase.begin(), by_phase.end(), 0.0) };
    for (int n = 0; n < d_aperture.elements(); ++n) {
        for (const Term term : d_aperture.terms()) {
            derivatives[1 + term] +=
                by_phase[n] * d_aperture.term(term, n) * d_per_rad[term];
        }
    }
    return derivatives;
}

void Motion::carry(State& derivatives)
{
    for (int k = 0; k < terms; ++k) {
        derivatives[terms + k] -= derivatives[k];
    }
}

void Motion::advance()
{
    move_on(d_mean);
    std::for_each(d_sensitivities.begin(), d_sensitivities.end(), move_on);
    // The covariance moves on by its rows, and then by its columns.
    std::for_each(d_covariance.begin(), d_covariance.end(), move_on);
    for (int i = 0; i < size; ++i) {
        for (int j = 0; j < i; ++j) {
            std::swap(d_covariance[i][j], d_covariance[j][i]);
        }
    }
    std::for_each(d_covariance.begin(), d_covariance.end(), move_on);

    for (int k = 0; k < terms; ++k) {
        d_covariance[terms + k][terms + k] += d_rates[group_of(k)].value() * d_agility[k];
        if (d_covariance[k][k] > most_phase_variance) {
            const double shrink = std::sqrt(most_phase_variance / d_covariance[k][k]);
            for (int i = 0; i < size; ++i) {
                d_covariance[k][i] *= shrink;
                d_covariance[i][k] *= shrink;
            }
        }
    }
}

Motion::State Motion::times_covariance(const State& x) const
{
    State product = {};
    for (int i = 0; i < size; ++i) {
        product[i] = inner(d_covariance[i], x);
    }
    return product;
}

double Motion::variance(const State& derivatives) const
{
    return inner(derivatives, times_covariance(derivatives));
}

Motion::State Motion::correct(const State& derivatives, double error, double variance)
{
    const State covariance = times_covariance(derivatives);
    State change = {};
    for (int i = 0; i < size; ++i) {
        change[i] = covariance[i] * error / variance;
        d_mean[i] += change[i];
        for (int j = 0; j < size; ++j) {
            d_covariance[i][j] -= covariance[i] * covariance[j] / variance;
        }
    }
    for (int group = 0; group < 2; ++group) {
        State& sensitivity = d_sensitivities[group];
        const double of_forecast = inner(derivatives, sensitivity);
        d_rates[group].learn(error * of_forecast / variance);
        for (int i = 0; i < size; ++i) {
            // A settled filter's gain grows as the rate's fourth root for a phase, and as
            // its square root for a velocity.
            const double exponent = group_of(i) != group ? 0.0 : i < terms ? 0.25 : 0.5;
            sensitivity[i] +=
                exponent * change[i] - covariance[i] * of_forecast / variance;
        }
    }
    return change;
}

void Motion::turn_by(const Shape& shape)
{
    for (const Term term : d_aperture.terms()) {
        d_mean[1 + term] += shape[term] * std::sqrt(d_aperture.mean_square(term));
    }
}

void Motion::expect_movement()
{
    for (int k = 0; k < terms; ++k) {
        const Group& group = groups[group_of(k)];
        double& phase = d_covariance[k][k];
        double& velocity = d_covariance[terms + k][terms + k];
        phase = std::max(phase, group.moving_phase_variance * d_agility[k]);
        velocity = std::max(velocity, group.moving_velocity_variance * d_agility[k]);
        d_rates[group_of(k)].raise_to(group.moving_rate);
    }
}

Motion::Terms Motion::draw_errors(Random& random) const
{
    Terms errors = {};
    for (int k = 0; k < terms; ++k) {
        errors[k] = (random.below(2) == 0 ? 1 : -1) *
                    std::sqrt(std::max(d_covariance[k][k], 0.0));
    }
    return errors;
}

} // namespace gr::irs::model
