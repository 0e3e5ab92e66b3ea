// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/no_effect.h"

#include "base/units.h"
#include "model/series.h"
#include "model/waves/rician.h"

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {

double mean_of(const Series& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double as_rician(const Series& powers, double floor)
{
    const double mean = mean_of(powers) - floor;
    double best = -INFINITY;
    // From noise alone down to a steady path with next to none.
    for (int step = 0; step < 40; ++step) {
        const double variance = mean * std::pow(0.75, step);
        const double field = std::sqrt(mean - variance);
        double total = 0.0;
        for (const double power : powers) {
            total += rician_log_density(std::sqrt(power - floor), field, variance);
        }
        best = std::max(best, total);
    }
    return best;
}

//! Gaussian errors with a share of outliers, by expectation maximisation. The errors
//! and `outlier_log_densities` belong to the same values.
double as_errors_among_outliers(const Series& errors, const Series& outlier_log_densities)
{
    double mean = median(errors);
    Series squares;
    for (const double error : errors) {
        squares.push_back(std::pow(error - mean, 2));
    }
    double variance = 2.2 * median(squares) + 1e-12;
    double outlier_share = 0.1;
    double total = 0.0;
    for (int step = 0; step < 6; ++step) {
        double trusted = 1e-9;
        double sum = 0.0;
        double square = 0.0;
        total = 0.0;
        for (std::size_t t = 0; t < errors.size(); ++t) {
            const double error = errors[t] - mean;
            const double ordinary = (1 - outlier_share) *
                                    std::exp(-0.5 * error * error / variance) /
                                    std::sqrt(2 * pi * variance);
            const double density =
                ordinary + outlier_share * std::exp(outlier_log_densities[t]) + 1e-300;
            total += std::log(density);
            trusted += ordinary / density;
            sum += ordinary / density * error;
            square += ordinary / density * error * error;
        }
        mean += sum / trusted;
        variance = square / trusted + 1e-12;
        outlier_share = std::clamp(1 - trusted / errors.size(), 0.01, 0.3);
    }
    return total;
}

//! Independent errors with a Gaussian or a Laplace distribution, whichever fits better.
double as_errors(const Series& errors)
{
    const double count = errors.size();
    const double mean = mean_of(errors);
    const double middle = median(errors);
    double square = 1e-30;
    double distance = 1e-15;
    for (const double error : errors) {
        square += std::pow(error - mean, 2) / count;
        distance += std::abs(error - middle) / count;
    }
    return -count *
           std::min(0.5 * std::log(2 * pi * square) + 0.5, std::log(2 * distance) + 1);
}

//! What is left of `values` after a least-squares fit to `cause`.
Series without(Series values, const Series& cause)
{
    const double mean = mean_of(cause);
    double covariance = 0.0;
    double variance = 1e-300;
    for (std::size_t t = 0; t < values.size(); ++t) {
        covariance += values[t] * (cause[t] - mean);
        variance += std::pow(cause[t] - mean, 2);
    }
    for (std::size_t t = 0; t < values.size(); ++t) {
        values[t] -= covariance / variance * (cause[t] - mean);
    }
    return values;
}

double as_series(const Series& values, const Series& outlier_log_densities)
{
    Series times(values.size());
    std::iota(times.begin(), times.end(), 0.0);
    Series previous = { values[0] };
    previous.insert(previous.end(), values.begin(), values.end() - 1);
    double best = -INFINITY;
    for (const Series& errors :
         { values, without(values, times), without(values, previous) }) {
        best = std::max({ best,
                          as_errors(errors),
                          as_errors_among_outliers(errors, outlier_log_densities) });
    }
    return best;
}

} // namespace

double log_probability_without_effect(const Series& powers, const Series& floors)
{
    // The density of a power is that of its log, over the power.
    const double typical = mean_of(powers) + 1e-12;
    Series logs;
    Series outlier;
    for (const double power : powers) {
        logs.push_back(std::log(std::max(power, 1e-12)));
        outlier.push_back(outlier_log_density(power, typical) + logs.back());
    }
    double best = as_series(logs, outlier) - mean_of(logs) * logs.size();
    for (const double floor : floors) {
        best = std::max(best, as_rician(powers, floor));
    }
    return best;
}

} // namespace gr::irs::model
