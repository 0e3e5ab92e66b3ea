// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/evidence.h"
#include "model/series.h"

#include <boost/math/special_functions/beta.hpp>

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {


constexpr std::size_t folds = 5;


//! Ranks, spread as exponentially as the power of noise is, so that a wild value counts
//! no more than a large one. Equal values share their rank.
template <typename Values>
Series rank_scores(const Values& values)
{
    std::vector<std::pair<double, std::size_t>> order;
    order.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        order.emplace_back(values[i], i);
    }
    std::sort(order.begin(), order.end());
    Series scores(values.size());
    for (std::size_t first = 0, last = 0; first < order.size(); first = last) {
        for (last = first + 1;
             last < order.size() && order[last].first == order[first].first;) {
            ++last;
        }
        const double below = (first + last + 1.0) / (2.0 * order.size() + 2.0);
        const double score = -std::log(1 - below);
        for (std::size_t i = first; i < last; ++i) {
            scores[order[i].second] = score;
        }
    }
    return scores;
}

//! For each of `rows`, the mean of the values more than `inner` and at most `outer` rows
//! away.
Series ring_means(const Series& values,
                  const std::vector<std::size_t>& rows,
                  std::size_t inner,
                  std::size_t outer)
{
    Series before(values.size() + 1);
    std::partial_sum(values.begin(), values.end(), before.begin() + 1);
    const auto within = [&](std::size_t t, std::size_t radius) {
        const std::size_t first = t - std::min(t, radius);
        const std::size_t last = std::min(t + radius + 1, values.size());
        return std::pair<double, double>(before[last] - before[first], last - first);
    };
    Series means;
    for (const std::size_t t : rows) {
        const auto [outer_sum, outer_count] = within(t, outer);
        const auto [inner_sum, inner_count] = within(t, inner);
        means.push_back((outer_sum - inner_sum) / (outer_count - inner_count));
    }
    return means;
}

} // namespace

void forecast_held_out(ProbeMatrix& matrix,
                       const std::vector<float>& powers,
                       const std::vector<Complex>& states,
                       const FitOptions& options,
                       std::size_t wanted,
                       Forecast& forecast)
{
    while (forecast.folds < folds && forecast.rows.size() < wanted) {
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
    }
}

double chance_in_order(const LogView& log)
{
    const std::vector<Complex>& states = log.surface.states();
    const Series scores = rank_scores(Series(log.powers, log.powers + log.size));
    std::vector<Complex> means(log.surface.elements());
    std::vector<Complex> covariances(means.size());
    double level = scores[0];
    Forecast forecast;
    for (std::size_t t = 0; t < log.size; ++t) {
        const double rate = 1.0 / (t + 1);
        const double surprise = scores[t] - level;
        const std::uint8_t* const probe = log.probe(t);
        double predicted = 0.0;
        for (std::size_t n = 0; n < means.size(); ++n) {
            const Complex offset = states[probe[n]] - means[n];
            predicted += offset.real() * covariances[n].real() +
                         offset.imag() * covariances[n].imag();
            covariances[n] += surprise * offset;
            means[n] += rate * offset;
        }
        // The level follows drift, which would otherwise swamp the covariances.
        level += std::max(rate, 1.0 / 32) * surprise;
        forecast.rows.push_back(t);
        forecast.powers.push_back(predicted);
    }
    return chance(forecast, { scores.begin(), scores.end() });
}

// The largest 2.5 % of the errors and deviations count as the next largest, so that a few
// wild readings do not hide a good model.
double explained(const Forecast& forecast, const std::vector<float>& powers)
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

// Student's test of the partial correlation of ranks. What the neighbours of a reading
// say about it is removed first: drift is alike in neighbours, and so are the probes of a
// sorted codebook or of a steered run.
double chance(const Forecast& forecast, const std::vector<float>& powers)
{
    const std::size_t count = forecast.rows.size();
    if (count < 4) {
        return 1.0;
    }
    const Series scores = rank_scores(powers);
    Series predicted = rank_scores(forecast.powers);
    Series measured;
    for (const std::size_t t : forecast.rows) {
        measured.push_back(scores[t]);
    }

    const double negligible = 1e-9 * count;
    std::vector<Series> removed;
    const auto remove = [&](Series cause, bool only_if_alike) {
        for (const Series& earlier : removed) {
            remove_part(cause, earlier);
        }
        if (dot(cause, cause) > negligible &&
            (!only_if_alike || dot(cause, measured) > 0)) {
            remove_part(measured, cause);
            remove_part(predicted, cause);
            removed.push_back(std::move(cause));
        }
    };
    remove(Series(count, 1.0), false);
    remove(Series(forecast.rows.begin(), forecast.rows.end()), false);
    for (const std::size_t outer : { 64, 16, 4, 1 }) {
        if (powers.size() >= 8 * outer) {
            remove(ring_means(scores, forecast.rows, outer / 4, outer), true);
        }
    }

    const double freedom = static_cast<double>(count) - removed.size() - 1;
    const double covariance = dot(measured, predicted);

    if (freedom < 1 || !(covariance > negligible)) {
        return 1.0;
    }
    // A few large residuals that meet large predictions by luck must not count as many.
    const double slope = covariance / dot(predicted, predicted);
    double even = 1e-12 * covariance * covariance;
    double uneven = 0.0;
    for (std::size_t i = 0; i < count; ++i) {
        const double residual = measured[i] - slope * predicted[i];
        even += residual * residual * covariance / slope;
        uneven += std::pow(residual * predicted[i], 2) * count;
    }
    // Two folds that are each fitted to the other's rows count every pair of rows twice.
    const double dependence = 1 + std::max(forecast.folds - 1.0, 0.0) / (folds - 1);
    const double ratio = covariance * covariance / std::max(even, uneven) / dependence;
    return 0.5 * boost::math::ibeta(freedom / 2, 0.5, 1 / (1 + ratio));
}

} // namespace gr::irs::model
