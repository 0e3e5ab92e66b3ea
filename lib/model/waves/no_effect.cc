// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/no_effect.h"

#include "base/units.h"
#include "model/waves/rician.h"

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {

using Series = std::vector<double>;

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

//! Independent errors with a Gaussian or a Laplace distribution, whichever fits better.
double as_errors(Series errors)
{
    const double count = errors.size();
    const double mean = mean_of(errors);
    std::nth_element(errors.begin(), errors.begin() + errors.size() / 2, errors.end());
    const double median = errors[errors.size() / 2];
    double square = 1e-30;
    double distance = 1e-15;
    for (const double error : errors) {
        square += std::pow(error - mean, 2) / count;
        distance += std::abs(error - median) / count;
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

double as_series(const Series& values)
{
    Series times(values.size());
    std::iota(times.begin(), times.end(), 0.0);
    Series previous = { values[0] };
    previous.insert(previous.end(), values.begin(), values.end() - 1);
    return std::max({ as_errors(values),
                      as_errors(without(values, times)),
                      as_errors(without(values, previous)) });
}

} // namespace

double log_probability_without_effect(const Series& powers, const Series& floors)
{
    Series logs;
    for (const double power : powers) {
        logs.push_back(std::log(std::max(power, 1e-12)));
    }
    // The density of a power is that of its log, over the power.
    double best = as_series(logs) - mean_of(logs) * logs.size();
    for (const double floor : floors) {
        best = std::max(best, as_rician(powers, floor));
    }
    return best;
}

} // namespace gr::irs::model
