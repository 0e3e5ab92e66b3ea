// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/statistics.h"

#include "assess/distributions.h"
#include "base/units.h"


namespace gr::irs {
namespace {

using model::dot;
using model::remove_part;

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

double f_test(double variance, double freedom, double noise, double noise_freedom)
{
    if (!(freedom > 0 && noise_freedom > 0 && variance > 0)) {
        return 1.0;
    }
    const double rest = std::max(noise, 0.0) * noise_freedom;
    const double share = rest / (rest + variance * freedom);
    return share >= 0 && share <= 1 ? beta_below(noise_freedom / 2, freedom / 2, share)
                                    : 1.0;
}


Series ranks_of(const Series& values)
{
    std::vector<std::pair<double, std::size_t>> order;
    order.reserve(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        order.emplace_back(values[i], i);
    }
    std::sort(order.begin(), order.end());
    Series ranks(values.size());
    for (std::size_t first = 0, last = 1; first < order.size(); first = last++) {
        while (last < order.size() && order[last].first == order[first].first) {
            ++last;
        }
        for (std::size_t i = first; i < last; ++i) {
            ranks[order[i].second] = 0.5 * (first + last);
        }
    }
    return ranks;
}

Series rank_scores(const Series& values)
{
    Series scores = ranks_of(values);
    for (double& score : scores) {
        score = -std::log(1 - (score + 0.5) / (values.size() + 1));
    }
    return scores;
}

Series levels_without_drift(const LogView& log)
{
    // The deepest nulls are cut off, as they say little.
    Series values(log.powers, log.powers + log.size);
    const double lowest = std::max(0.01 * model::median(values), 1e-300);
    for (double& value : values) {
        value = to_db(std::max(value, lowest));
    }
    const std::size_t width = std::min<std::size_t>(values.size(), 33);
    const double middle = (width - 1) / 2.0;
    Series rest;
    for (std::size_t t = 0; t < values.size(); ++t) {
        const std::size_t first =
            std::min(t - std::min(t, width / 2), values.size() - width);
        double mean = 0.0;
        double moment = 0.0;
        double leverage = 1e-300;
        for (std::size_t i = 0; i < width; ++i) {
            const double value = values[first + i] - values[t];
            mean += value / width;
            moment += (i - middle) * value;
            leverage += (i - middle) * (i - middle);
        }
        rest.push_back(-mean - moment / leverage * (t - first - middle));
    }
    return rest;
}

// Student's test of the partial correlation of ranks. What the neighbours of a reading
// say about it is removed first: drift is alike in neighbours, and so are the probes of a
// sorted codebook or of a steered run.
double p_of_forecast(const model::Forecast& forecast, const Series& powers)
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
    const double dependence =
        1 + std::max(forecast.folds - 1.0, 0.0) / (model::Forecast::most_folds - 1);
    const double ratio = covariance * covariance / std::max(even, uneven) / dependence;
    return 0.5 * beta_below(freedom / 2, 0.5, 1 / (1 + ratio));
}

double p_in_order(const LogView& log, int shift)
{
    const std::size_t late = std::max(shift, 0);
    const std::size_t rows = log.size - std::abs(shift);
    const std::vector<Complex>& states = log.surface.states();
    const Series scores =
        rank_scores(Series(log.powers + late, log.powers + late + rows));
    std::vector<Complex> means(log.surface.elements());
    std::vector<Complex> covariances(means.size());
    double level = scores[0];
    model::Forecast forecast;
    for (std::size_t t = 0; t < rows; ++t) {
        const double rate = 1.0 / (t + 1);
        const double surprise = scores[t] - level;
        const std::uint8_t* const probe = log.probe(t + late - shift);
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
    return p_of_forecast(forecast, scores);
}


VarianceTable::VarianceTable(const Series& values, const std::vector<std::size_t>& groups)
    : means(1 + *std::max_element(groups.begin(), groups.end())),
      counts(means.size()),
      between_freedom(means.size() - 1),
      within_freedom(values.size() - means.size())
{
    const double mean =
        std::accumulate(values.begin(), values.end(), 0.0) / values.size();
    for (std::size_t t = 0; t < values.size(); ++t) {
        means[groups[t]] += (values[t] - means[groups[t]]) / ++counts[groups[t]];
    }
    for (std::size_t t = 0; t < values.size(); ++t) {
        between += std::pow(means[groups[t]] - mean, 2) / std::max(between_freedom, 1.0);
        within +=
            std::pow(values[t] - means[groups[t]], 2) / std::max(within_freedom, 1.0);
    }
}

} // namespace gr::irs
