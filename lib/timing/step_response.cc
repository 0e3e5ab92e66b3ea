// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/step_response.h"

#include "base/units.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

double mean_of(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double deviation_of(const std::vector<double>& values)
{
    const double mean = mean_of(values);
    double squares = 0.0;
    for (const double value : values) {
        squares += (value - mean) * (value - mean);
    }
    return std::sqrt(squares / values.size());
}

struct Levels {
    double low;
    double high;
    double noise; //!< of one reading, as a share of the step

    //! 0 before the step and 1 after it, whichever way it goes.
    double progress(const Step& step, std::size_t index) const
    {
        const double share = (step.readings[index] - low) / (high - low);
        return step.rising ? share : 1 - share;
    }
};

//! From the last quarter of each step.
Levels levels_of(const std::vector<Step>& steps)
{
    std::vector<double> low;
    std::vector<double> high;
    for (const Step& step : steps) {
        std::vector<double>& level = step.rising ? high : low;
        level.insert(level.end(),
                     step.readings.end() - step.readings.size() / 4,
                     step.readings.end());
    }
    const double noise =
        std::hypot(deviation_of(low), deviation_of(high)) / std::sqrt(2.0);
    return { mean_of(low),
             mean_of(high),
             noise / std::abs(mean_of(high) - mean_of(low)) };
}

//! The first reading after the step that fits best, by least squares.
std::size_t change_point(const Step& step, const Levels& levels)
{
    std::size_t best = 0;
    double sum = 0.0;
    double lowest = 0.0;
    for (std::size_t i = 0; i < step.readings.size(); ++i) {
        sum += levels.progress(step, i) - 0.5;
        if (sum < lowest) {
            lowest = sum;
            best = i + 1;
        }
    }
    return best;
}

//! Readings after the change points until the mean step has stayed near its end for
//! eight.
std::size_t settling_readings(const std::vector<Step>& steps,
                              const std::vector<std::size_t>& points,
                              const Levels& levels)
{
    const double band = std::max(0.05, 3 * levels.noise / std::sqrt(steps.size()));
    std::size_t settled = 0;
    for (std::size_t after = 0; after < settled + 8; ++after) {
        std::vector<double> progress;
        for (std::size_t i = 0; i < steps.size(); ++i) {
            if (points[i] + after < steps[i].readings.size()) {
                progress.push_back(levels.progress(steps[i], points[i] + after));
            }
        }
        if (!progress.empty() && std::abs(mean_of(progress) - 1) > band) {
            settled = after + 1;
        }
    }
    return settled;
}

} // namespace

std::optional<StepResponse> analyse_steps(const std::vector<Step>& steps)
{
    const Levels levels = levels_of(steps);
    if (!(levels.high > levels.low && levels.noise < 1)) {
        return std::nullopt;
    }
    StepResponse response;
    response.contrast_db = to_db(levels.high / levels.low);
    std::vector<std::size_t> points;
    std::vector<double> delays_s;
    for (const Step& step : steps) {
        const std::size_t point = points.emplace_back(change_point(step, levels));
        const double delay_s =
            delays_s.emplace_back(step.start_s + point * step.reading_s);
        // Noise moves a change point by some noise² readings.
        const double uncertainty_s =
            (1 + 20 * levels.noise * levels.noise) * step.reading_s;
        response.early += delay_s + uncertainty_s < step.earliest_s ? 1 : 0;
        response.cut_off |= point == 0 || 3 * point > 2 * step.readings.size();
    }
    response.settle_s = settling_readings(steps, points, levels) * steps[0].reading_s;
    response.jitter_s = deviation_of(delays_s);
    std::sort(delays_s.begin(), delays_s.end());
    response.delay_s = delays_s[delays_s.size() / 2];
    response.max_delay_s = delays_s.back();
    return response;
}

} // namespace gr::irs
