// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tally.h"

#include <boost/math/special_functions/gamma.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
Tally::Tally(const Surface& surface)
    : d_surface(surface),
      d_cells(static_cast<std::size_t>(surface.elements()) * surface.levels())
{
}

void Tally::add(const Configuration& configuration, double power, std::size_t readings)
{
    if (d_count == 0) {
        d_origin = power;
    }
    const double difference = power - d_origin;
    d_sum += difference;
    d_squares += difference * difference;
    d_count += 1;
    if (readings > d_most_readings ||
        (readings == d_most_readings && power > d_strongest_power)) {
        d_most_readings = readings;
        d_strongest_power = power;
        d_strongest = configuration;
        d_strongest_index = size() - 1;
    }

    const Cell step = { difference, 1.0 };
    const std::size_t levels = d_surface.levels();
    Cell* row = d_cells.data();
#pragma GCC unroll 8
    for (const std::uint8_t state : configuration) {
        row[state] += step;
        row += levels;
    }
}

std::uint8_t Tally::strongest_state(int element) const
{
    int strongest = -1;
    for (int k = 0; k < d_surface.levels(); ++k) {
        if (count(element, k) > 0 &&
            (strongest < 0 || contrast(element, k) > contrast(element, strongest))) {
            strongest = k;
        }
    }
    return strongest;
}

// Each element's response g(s) is regressed on the power, along the two principal axes of
// the responses it took. Without an effect the explained parts sum to a chi-square.
Tally::Regression Tally::regress() const
{
    const double variance =
        (d_squares - d_sum * d_sum / d_count) / std::max(d_count - 1, 1.0);
    if (!(variance > 0)) {
        return {};
    }
    std::vector<double> explained;
    for (int n = 0; n < d_surface.elements(); ++n) {
        Complex mean = 0.0;
        for (int k = 0; k < d_surface.levels(); ++k) {
            mean += count(n, k) * d_surface.states()[k];
        }
        mean /= d_count;
        double spread = 0.0;
        Complex stretch = 0.0;
        Complex covariance = 0.0;
        for (int k = 0; k < d_surface.levels(); ++k) {
            if (count(n, k) > 0 && count(n, k) < d_count) {
                const Complex offset = d_surface.states()[k] - mean;
                spread += count(n, k) * std::norm(offset);
                stretch += count(n, k) * offset * offset;
                covariance += count(n, k) * contrast(n, k) * offset;
            }
        }
        // The squares of the covariance's parts along the two axes.
        const double length = std::sqrt(std::norm(stretch));
        const Complex axis = length > 0 ? std::conj(stretch) / length : 1.0;
        const double surplus = (covariance * covariance * axis).real();
        for (const double sign : { 1.0, -1.0 }) {
            const double energy = spread + sign * length;
            if (energy > 2e-9 * spread) {
                explained.push_back((std::norm(covariance) + sign * surplus) / energy /
                                    variance);
            }
        }
    }
    // Elements that always move together explain the same part, and count once.
    std::sort(explained.begin(), explained.end());
    const auto same = [](double a, double b) { return b - a <= 1e-12 * b; };
    explained.erase(std::unique(explained.begin(), explained.end(), same),
                    explained.end());
    double total = 0.0;
    for (const double part : explained) {
        total += part;
    }
    const double freedom = explained.size();
    if (!(freedom > 0 && total > freedom)) {
        return { variance };
    }
    return { variance,
             std::min((total - freedom) / d_count, 1.0),
             1 - freedom / total,
             boost::math::gamma_q(freedom / 2, total / 2) };
}

double Tally::rise(const Configuration& configuration) const
{
    std::vector<double> contrasts;
    contrasts.reserve(configuration.size());
    for (int n = 0; n < d_surface.elements(); ++n) {
        if (count(n, configuration[n]) > 0) {
            contrasts.push_back(contrast(n, configuration[n]));
        }
    }
    // Elements that always move together have the same contrast, and count once.
    std::sort(contrasts.begin(), contrasts.end());
    return std::accumulate(
        contrasts.begin(), std::unique(contrasts.begin(), contrasts.end()), 0.0);
}

Result Tally::assess() const
{
    Result result;
    result.mean_power = mean();
    int partly_seen = 0;
    int never_moved = 0;
    for (int n = 0; n < d_surface.elements(); ++n) {
        int seen = 0;
        for (int k = 0; k < d_surface.levels(); ++k) {
            seen += count(n, k) > 0 ? 1 : 0;
        }
        never_moved += seen == 1 ? 1 : 0;
        partly_seen += seen > 1 && seen < d_surface.levels() ? 1 : 0;
    }
    if (partly_seen > 0) {
        result.warnings.push_back(
            fmt::format("{} of {} elements never took some of their states; they are "
                        "judged from the states that were seen",
                        partly_seen,
                        d_surface.elements()));
    }
    if (never_moved > 0) {
        result.warnings.push_back(fmt::format(
            "{} of {} elements never changed state, so the data say nothing about them",
            never_moved,
            d_surface.elements()));
    }
    return result;
}

} // namespace gr::irs
