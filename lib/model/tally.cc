// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/tally.h"

#include "model/instrument.h"


#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::irs {
Tally::Tally(const Surface& surface)
    : d_surface(surface),
      d_cells(static_cast<std::size_t>(surface.elements()) * surface.levels()),
      d_top_counts(d_cells.size())
{
}

void Tally::add_to_sums(double power, double count)
{
    d_origin = d_count == 0 ? power : d_origin;
    d_sum += count * (power - d_origin);
    d_squares += count * (power - d_origin) * (power - d_origin);
    d_count += count;
}

void Tally::release_top()
{
    if (d_top_count == 0) {
        return;
    }
    add_to_sums(d_top.power, std::exchange(d_top_count, 0));
    const Cell step = { d_top.power - d_origin, 1.0 };
    for (std::size_t i = 0; i < d_cells.size(); ++i) {
        d_cells[i] += step * static_cast<double>(std::exchange(d_top_counts[i], 0));
    }
    if (d_top_readings >= d_most_readings) {
        d_most_readings = d_top_readings;
        d_strongest = d_top;
    }
}

Tally Tally::settled() const
{
    Tally whole = *this;
    if (!model::are_markers(d_surface,
                            d_top.power,
                            d_top_count / (d_count + d_top_count),
                            d_strongest.power)) {
        whole.release_top();
    }
    return whole;
}

void Tally::add(const Configuration& configuration, double power, std::size_t readings)
{
    const std::uint64_t index = size() + d_top_count;
    if (power >= d_top.power) {
        if (power > d_top.power) {
            release_top();
        }
        if (d_top_count++ == 0 || readings > d_top_readings) {
            d_top = { index, configuration, power };
            d_top_readings = readings;
        }
        for (std::size_t n = 0; n < configuration.size(); ++n) {
            ++d_top_counts[n * d_surface.levels() + configuration[n]];
        }
        return;
    }
    add_to_sums(power, 1);
    if (std::pair(readings, power) > std::pair(d_most_readings, d_strongest.power)) {
        d_most_readings = readings;
        d_strongest = { index, configuration, power };
    }
    const Cell step = { power - d_origin, 1.0 };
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
             total,
             freedom };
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

} // namespace gr::irs
