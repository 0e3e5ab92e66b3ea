// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/ageing/ageing_belief.h"

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {

constexpr LearnedRate::Range forgetting_range = { 1e-6, 2e-4, 1e-2, 0.02 };
//! The direct path comes by other ways than the elements' paths, and may change alone.
constexpr double direct_forgetting = 5e-4;
//! Of the paths' sensitivity, per probe. Their errors are correlated in ways that are not
//! kept, so it would else outlive its meaning.
constexpr double sensitivity_kept = 0.99;

// A perturbation, in standard deviations of the belief. The motion has few terms, so
// testing them boldly is cheap; the paths are many, and would drown each other.
constexpr double motion_perturbation = 1.5;
constexpr double path_perturbation = 0.55;
constexpr double most_perturbation_rad = 0.6;
constexpr double most_common_perturbation_rad = 0.4;

constexpr double recent_readings = 20;
constexpr double usual_readings = 200;
//! An error counts for no more than this many variances.
constexpr double most_square = 9;
//! Errors that grow by this factor mean that something has begun to move.
constexpr double surprise = 2.5;
//! An error beyond both is a step in the level: in variances, and in nepers (1 dB).
constexpr double step_square = 36;
constexpr double least_step = 0.115;
constexpr double least_noise_in_error = 0.3;
constexpr double least_noise_variance = 1e-7;
//! If the paths' variance alone would explain more of the errors, they forget too fast.
constexpr double most_share_of_paths = 0.65;

void approach(double& mean, double value, double readings)
{
    mean += (value - mean) / readings;
}

double mean_power(const std::vector<PathBelief>& paths, std::size_t count)
{
    double sum = 0.0;
    for (std::size_t n = 0; n < count; ++n) {
        sum += std::norm(paths[n].mean) + paths[n].variance;
    }
    return sum / count;
}

//! The covariance of a path with Re(derivative·path).
Complex covariance_with(const PathBelief& path, Complex derivative)
{
    return (std::conj(derivative) * path.variance + derivative * path.pseudo) / 2.0;
}

} // namespace

AgeingBelief::AgeingBelief(const Model& fitted, const std::optional<Grid>& grid)
    : d_states(fitted.states),
      d_forgetting(forgetting_range),
      d_sensitivity(fitted.paths.size() + 1),
      d_motion(fitted.paths.size(), grid)
{
    for (std::size_t n = 0; n < fitted.paths.size(); ++n) {
        d_paths.push_back(
            { fitted.paths[n], fitted.variances[n], fitted.pseudo_variances[n] });
    }
    // A fit knows the direct path about as well as the sum of the others' errors allows.
    const double error =
        std::accumulate(fitted.variances.begin(), fitted.variances.end(), 0.0);
    d_paths.push_back({ fitted.direct, error / 16 });
    // It may grow as strong as a random probe's field, however weak it is now.
    const double path_power = mean_power(d_paths, elements());
    d_direct_power = std::max(std::norm(fitted.direct), elements() * path_power);
    rescale(1 / std::sqrt(path_power));
}

void AgeingBelief::rescale(double factor)
{
    for (PathBelief& path : d_paths) {
        path = { factor * path.mean,
                 factor * factor * path.variance,
                 factor * factor * path.pseudo };
    }
    d_direct_power *= factor * factor;
    d_log_unit -= std::log(factor);
    std::fill(d_sensitivity.begin(), d_sensitivity.end(), 0.0);
    d_rows.clear();
}

// Equation (1).
void AgeingBelief::forget()
{
    const double path_power = mean_power(d_paths, elements());
    const double rate = d_forgetting.value();
    const double kept = std::sqrt(1 - rate);
    for (std::size_t n = 0; n < d_paths.size(); ++n) {
        PathBelief& path = d_paths[n];
        const double power = n < elements() ? path_power : d_direct_power;
        path = { kept * path.mean,
                 path.variance + rate * (power - path.variance),
                 (1 - rate) * path.pseudo };
        d_sensitivity[n] *= sensitivity_kept;
    }
    double& variance = d_paths.back().variance;
    variance += direct_forgetting * (d_direct_power - variance);
    // No reading fixes the paths' scale, so over hours it wanders.
    if (path_power < 0.5 || path_power > 2) {
        rescale(1 / std::sqrt(path_power));
    }
}

void AgeingBelief::pass()
{
    forget();
    d_motion.advance();
    for (Row& row : d_rows) {
        Motion::carry(row.by_motion);
    }
}

void AgeingBelief::expect_movement()
{
    d_rows.clear();
    d_motion.expect_movement();
}

AgeingBelief::Row AgeingBelief::linearise(const Configuration& configuration,
                                          double power) const
{
    Row row = { 0.0, d_motion.turns(0) };
    Complex field = d_paths.back().mean;
    for (std::size_t n = 0; n < elements(); ++n) {
        row.by_path[n] *= d_states[configuration[n]];
        field += row.by_path[n] * d_paths[n].mean;
    }
    // A tenth of a random probe's power keeps the logarithm finite in a null.
    const double forecast = std::norm(field) + 0.1 * elements();
    const Complex inverse = std::conj(field) / forecast;
    row.residual = std::log(power / forecast) / 2;
    std::vector<double> by_phase(elements());
    for (std::size_t n = 0; n < elements(); ++n) {
        row.by_path[n] *= inverse;
        by_phase[n] = -(row.by_path[n] * d_paths[n].mean).imag();
    }
    row.by_path.push_back(inverse);
    row.by_motion = d_motion.derivatives(by_phase);
    return row;
}

// Equation (3).
AgeingBelief::Row AgeingBelief::whitened() const
{
    const Whitener::Series taps = d_whitener.taps();
    Row sum = { 0.0, std::vector<Complex>(d_paths.size()) };
    for (int k = 0; k < Whitener::length; ++k) {
        const Row& row = d_rows[k];
        sum.residual += taps[k] * row.residual;
        for (std::size_t n = 0; n < d_paths.size(); ++n) {
            sum.by_path[n] += taps[k] * row.by_path[n];
        }
        for (int i = 0; i < Motion::size; ++i) {
            sum.by_motion[i] += taps[k] * row.by_motion[i];
        }
    }
    return sum;
}

double AgeingBelief::learn_noise(double error, double of_paths, double of_motion)
{
    const double noise = std::max({ d_square - d_square_of_paths - d_square_of_motion,
                                    least_noise_in_error * d_square,
                                    least_noise_variance });
    const double expected = noise + of_paths + of_motion;
    approach(d_square, std::min(error * error, most_square * expected), recent_readings);
    approach(d_square_of_paths, of_paths, recent_readings);
    approach(d_square_of_motion, of_motion, recent_readings);
    approach(d_usual_square, d_square, usual_readings);
    if (d_square_of_paths > most_share_of_paths * d_square) {
        d_forgetting.step(-1);
    }
    return noise;
}

// Equations (4) and (5).
void AgeingBelief::correct(const Row& row)
{
    double of_paths = 0.0;
    double sensitivity = 0.0;
    for (std::size_t n = 0; n < d_paths.size(); ++n) {
        of_paths += (row.by_path[n] * covariance_with(d_paths[n], row.by_path[n])).real();
        sensitivity += (row.by_path[n] * d_sensitivity[n]).real();
    }
    const double error = row.residual;
    const double of_motion = d_motion.variance(row.by_motion);
    const double expected =
        learn_noise(error, of_paths, of_motion) + of_paths + of_motion;
    if (error * error > step_square * expected && std::abs(error) > least_step) {
        std::for_each(
            d_rows.begin() + 1, d_rows.end(), [&](Row& old) { old.residual += error; });
        return;
    }
    const double variance = std::max(expected, error * error / most_square);
    Whitener::Series residuals = {};
    std::transform(d_rows.begin(), d_rows.end(), residuals.begin(), [](const Row& old) {
        return old.residual;
    });
    d_whitener.learn(residuals, variance);
    d_forgetting.learn(error * sensitivity / variance);

    // The earlier residuals are kept as the new mean would have made them.
    const Motion::State moved = d_motion.correct(row.by_motion, error, variance);
    std::vector<Complex> changes(d_paths.size());
    for (std::size_t n = 0; n < d_paths.size(); ++n) {
        PathBelief& path = d_paths[n];
        const Complex covariance = covariance_with(path, row.by_path[n]);
        const Complex gain = covariance / variance;
        changes[n] = gain * error;
        path = { path.mean + changes[n],
                 path.variance - std::norm(covariance) / variance,
                 path.pseudo - gain * covariance };
        // A settled filter's gain grows as the square root of the rate.
        d_sensitivity[n] += changes[n] / 2.0 - gain * sensitivity;
    }
    for (Row& old : d_rows) {
        old.residual -=
            std::inner_product(moved.begin(), moved.end(), old.by_motion.begin(), 0.0);
        for (std::size_t n = 0; n < changes.size(); ++n) {
            old.residual -= old.by_path[n].real() * changes[n].real() -
                            old.by_path[n].imag() * changes[n].imag();
        }
    }
}

void AgeingBelief::update(const Configuration& configuration, double power)
{
    pass();
    if (!(power > 0)) {
        return;
    }
    const Row& row = d_rows.emplace_front(linearise(configuration, power));
    d_direct_share = std::abs(row.by_path.back()) *
                     std::sqrt(std::norm(d_paths.back().mean) + d_paths.back().variance);
    approach(d_log_unit, row.residual, recent_readings);
    if (d_rows.size() == Whitener::length) {
        correct(whitened());
        d_rows.pop_back();
    }
    if (d_square > surprise * d_usual_square) {
        d_usual_square = d_square;
        d_motion.expect_movement();
    }
}

void AgeingBelief::turn_by(const Shape& shape)
{
    d_rows.clear();
    d_motion.turn_by(shape);
}

Channel AgeingBelief::channel(std::uint64_t ahead) const
{
    const double unit = std::exp(d_log_unit);
    Channel channel = { unit * d_paths.back().mean, d_motion.turns(ahead) };
    for (std::size_t n = 0; n < elements(); ++n) {
        channel.paths[n] *= unit * d_paths[n].mean;
    }
    return channel;
}

Channel AgeingBelief::perturbed(std::uint64_t ahead, Random random, double sign) const
{
    Motion::Terms shift = d_motion.draw_errors(random);
    for (double& term : shift) {
        term *= sign * motion_perturbation;
    }
    // The common phase matters only as far as there is a direct path to hold it against.
    const double most_common = std::min(
        most_common_perturbation_rad, most_perturbation_rad * std::sqrt(d_direct_share));
    shift[0] = std::clamp(shift[0], -most_common, most_common);
    const double size =
        std::sqrt(std::inner_product(shift.begin(), shift.end(), shift.begin(), 0.0));
    for (double& term : shift) {
        term *= most_perturbation_rad / std::max(size, most_perturbation_rad);
    }

    const double unit = std::exp(d_log_unit);
    Channel channel = { unit * d_paths.back().mean, d_motion.turns(ahead, shift) };
    for (std::size_t n = 0; n < elements(); ++n) {
        channel.paths[n] *= unit * (d_paths[n].mean + sign * path_perturbation *
                                                          d_paths[n].draw_error(random));
    }
    return channel;
}

} // namespace gr::irs::model
