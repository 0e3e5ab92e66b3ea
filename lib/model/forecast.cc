// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/forecast.h"

#include "base/random.h"
#include "model/series.h"

namespace gr::irs::model {
namespace {

constexpr std::size_t folds = Forecast::most_folds;
// A share r² of n rows lies √(n·r²) standard errors from none. Further folds are fitted
// until that is five, from enough rows to give the share to about a tenth.
constexpr std::size_t enough_rows = 200;
constexpr double enough_explained_rows = 25;

// The largest 2.5 % of the errors and deviations count as the next largest, so that a few
// outliers do not hide a good model.
double explained_by(const Forecast& forecast, const std::vector<float>& powers)
{
    const std::size_t count = forecast.rows.size();
    if (count == 0) {
        return 0.0;
    }
    Series measured;
    for (const std::size_t t : forecast.rows) {
        measured.push_back(powers[t]);
    }
    const auto cap = [&](Series& values) {
        Series sorted = values;
        const auto limit = sorted.end() - 1 - count / 40;
        std::nth_element(sorted.begin(), limit, sorted.end());
        for (double& value : values) {
            value = std::min(value, *limit);
        }
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    Series deviations = measured;
    const double mean = cap(deviations) / count;
    Series errors(count);
    for (std::size_t i = 0; i < count; ++i) {
        deviations[i] = std::pow(measured[i] - mean, 2);
        errors[i] = std::pow(measured[i] - forecast.powers[i], 2);
    }
    const double variance = cap(deviations);
    return variance > 0 ? std::max(1 - cap(errors) / variance, 0.0) : 0.0;
}


} // namespace

Forecast forecast_held_out(ProbeMatrix matrix,
                           const std::vector<float>& powers,
                           const std::vector<Complex>& states,
                           FitOptions options)
{
    options.tolerance *= 10;
    Forecast forecast;
    while (forecast.folds < folds &&
           (forecast.rows.size() < enough_rows ||
            forecast.rows.size() * forecast.explained < enough_explained_rows)) {
        const std::size_t fold = forecast.folds++;
        // One row of every five, but not always the same: codebooks have periods.
        std::vector<std::size_t> rows;
        std::vector<float> training = powers;
        Random random(0, Purpose::method);
        for (std::size_t first = 0; first < powers.size(); first += folds) {
            const std::size_t t = first + (fold + random.below(folds)) % folds;
            if (t < powers.size() && powers[t] >= 0) {
                rows.push_back(t);
                training[t] = -1.0F;
            }
        }
        if (rows.empty() || *std::max_element(training.begin(), training.end()) < 0) {
            continue;
        }
        Posterior posterior = fit_posterior(matrix, training, states, options);
        const Series predicted = predict(matrix, posterior);
        if (!forecast.closest || posterior.error < forecast.closest->error) {
            forecast.closest = std::move(posterior);
        }
        for (const std::size_t t : rows) {
            forecast.rows.push_back(t);
            forecast.powers.push_back(predicted[t]);
        }
        forecast.explained = explained_by(forecast, powers);
    }
    return forecast;
}

} // namespace gr::irs::model
