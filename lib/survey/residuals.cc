// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/residuals.h"

#include "base/units.h"
#include "model/series.h"
#include "surface/channel.h"
#include "surface/states.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

constexpr std::size_t most_level_parts = 16;
constexpr std::size_t least_rows_in_part = 48;
//! A Gaussian's standard deviation over the median of its magnitude.
constexpr double deviation_per_median = 1.4826;

double robust_deviation(std::vector<double> values)
{
    for (double& value : values) {
        value = std::abs(value);
    }
    return deviation_per_median * model::median(std::move(values));
}

//! Of the roots of the powers, with the level's course taken out.
std::vector<double> amplitude_residuals(const FittedLog& log, const LevelCourse& level)
{
    const std::size_t rows = log.probes.size();
    std::vector<double> residuals;
    for (std::size_t t = 0; t < rows; ++t) {
        const std::size_t parts = level.level_db.size();
        const double level_db = parts > 0 ? level.level_db[t * parts / rows] : 0.0;
        residuals.push_back(std::sqrt(log.measured[t] / from_db(level_db)));
    }
    // The model's level is that of the log's end.
    std::vector<double> ratios(rows);
    for (std::size_t t = 0; t < rows; ++t) {
        ratios[t] = residuals[t] / std::sqrt(log.predicted[t]);
    }
    const double scale = model::median(ratios);
    for (std::size_t t = 0; t < rows; ++t) {
        residuals[t] = residuals[t] / scale - std::sqrt(log.predicted[t]);
    }
    return residuals;
}

} // namespace

LevelCourse follow_level(const FittedLog& log)
{
    if (log.probes.size() < 2 * least_rows_in_part) {
        return {};
    }
    // In a weak reading the noise hides the level.
    const double typical = model::median(log.predicted);
    std::vector<double> ratios_db;
    for (std::size_t t = 0; t < log.probes.size(); ++t) {
        if (log.predicted[t] >= typical) {
            ratios_db.push_back(
                to_db((log.measured[t] + 1e-9 * typical) / log.predicted[t]));
        }
    }
    const std::size_t parts =
        std::min(log.probes.size() / least_rows_in_part, most_level_parts);
    LevelCourse course;
    std::vector<double> scatter_db;
    for (std::size_t part = 0; part < parts; ++part) {
        const std::vector<double> own(ratios_db.begin() + part * ratios_db.size() / parts,
                                      ratios_db.begin() +
                                          (part + 1) * ratios_db.size() / parts);
        course.level_db.push_back(model::median(own));
        for (const double ratio_db : own) {
            scatter_db.push_back(ratio_db - course.level_db.back());
        }
    }
    const double mean_db =
        std::accumulate(course.level_db.begin(), course.level_db.end(), 0.0) / parts;
    for (double& level_db : course.level_db) {
        level_db -= mean_db;
    }
    // A median's variance is π/2 times a mean's. The range of 16 exceeds 6.5 standard
    // errors once in 2000 logs.
    const double error_db =
        robust_deviation(scatter_db) * std::sqrt(pi / 2 * parts / ratios_db.size());
    const auto [low, high] =
        std::minmax_element(course.level_db.begin(), course.level_db.end());
    course.drift_db = *high - *low > 6.5 * error_db ? *high - *low : 0.0;
    return course;
}

double signal_to_noise_db(const FittedLog& log, const LevelCourse& level, int elements)
{
    const double rows = log.probes.size();
    double mean = 0.0;
    double square = 0.0;
    for (const double power : log.predicted) {
        mean += std::sqrt(power) / rows;
        square += power / rows;
    }
    const double signal = std::max(square - mean * mean, 1e-12 * square);
    // The fit has taken up the noise of two probes for each element.
    const double noise = std::pow(robust_deviation(amplitude_residuals(log, level)), 2) /
                         std::max(1 - 2 * elements / rows, 0.25);
    return to_db(signal / std::max(noise, 1e-10 * signal));
}

// A score test. If element n in state k adds δ to the field that the model lacks, the
// amplitude's residual r times the field's direction u has the mean δ/2 over those
// probes.
std::vector<int>
find_partly_stuck(const Model& model, const FittedLog& log, const LevelCourse& level)
{
    const std::size_t levels = model.states.size();
    const std::size_t elements = model.paths.size();
    const std::size_t rows = log.probes.size();
    if (levels < 3 || level.level_db.empty()) {
        return {};
    }
    const std::vector<double> residuals = amplitude_residuals(log, level);
    const double deviation = robust_deviation(residuals);

    const Channel channel = { model.direct, model.paths };
    std::vector<Complex> sums(elements * levels);
    std::vector<double> counts(elements * levels);
    for (std::size_t t = 0; t < rows; ++t) {
        const Complex score =
            std::clamp(residuals[t], -4 * deviation, 4 * deviation) *
            std::polar(1.0, std::arg(field(channel, model.states, log.probes[t])));
        for (std::size_t n = 0; n < elements; ++n) {
            sums[n * levels + log.probes[t][n]] += score;
            ++counts[n * levels + log.probes[t][n]];
        }
    }
    // Each is the mean of |δ|² over the element's probes, and noise.
    std::vector<double> misfits(elements);
    for (std::size_t i = 0; i < sums.size(); ++i) {
        misfits[i / levels] +=
            counts[i] > 0 ? 4 * std::norm(sums[i]) / (counts[i] * rows) : 0.0;
    }
    double typical_power = 0.0;
    for (const Complex path : model.paths) {
        typical_power +=
            std::norm(path) * RandomResponse(model.states).variance / elements;
    }
    // Noise makes a misfit χ², with at least K − 2 degrees of freedom. By Laurent and
    // Massart's bound, one board in a thousand has an element beyond this multiple.
    const double odds = std::log(1e3 * elements) / (levels - 2.0);
    const double beyond_noise =
        (1 + 2 * std::sqrt(odds) + 2 * odds) * model::median(misfits);
    // One stuck bit of three leaves a seventh of an element's power unexplained.
    const double worth_naming = 0.03 * typical_power;
    std::vector<int> found;
    for (std::size_t n = 0; n < elements; ++n) {
        if (misfits[n] > std::max(beyond_noise, worth_naming)) {
            found.push_back(n);
        }
    }
    return found;
}

} // namespace gr::irs
