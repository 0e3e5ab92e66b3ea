// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/lag.h"

#include "base/units.h"
#include "model/series.h"

#include <Eigen/Core>

#include <utility>

namespace gr::irs::model {
namespace {

//! A dB is this share of a power, to first order.
constexpr double share_per_db = 0.23;
//! An error counts as at most four standard deviations, so one outlier decides nothing.
constexpr double most_error_square = 16.0;
constexpr std::size_t most_rivals = 7;
constexpr double hopeless_log_odds = 7.0; //!< a thousand times less likely
//! In dB², of readings that are not rounded.
constexpr double least_rounding = 1e-4;

std::vector<bool> fresh_probes(const LogView& log)
{
    std::vector<bool> fresh(log.size, true);
    for (std::size_t t = 1; t < log.size; ++t) {
        fresh[t] = !log.same_probe(t - 1, t);
    }
    return fresh;
}

double mean_without_gaps(const Series& values)
{
    double sum = 0.0;
    double count = 1e-9;
    for (const double value : values) {
        sum += std::isnan(value) ? 0.0 : value;
        count += std::isnan(value) ? 0 : 1;
    }
    return sum / count;
}

//! One power's readings as log_likelihood_of() takes them, in dB or in power.
struct Levels {
    Levels(const LogView& log, bool in_db)
        : rounding(are_whole_db(log) ? 1.0 / 12 : least_rounding)
    {
        const double mean =
            mean_without_gaps({ log.powers, log.powers + log.size }) + 1e-300;
        for (std::size_t t = 0; t < log.size; ++t) {
            const double power = std::max(log.powers[t] / mean, 1e-6);
            values.push_back(in_db ? to_db(power) : power);
            // The density of a level in dB is that of the power, times the power's change
            // in a dB.
            log_slope +=
                in_db || std::isnan(power) ? 0.0 : std::log(share_per_db * power);
        }
        const double centre = mean_without_gaps(values);
        for (double& value : values) {
            value -= centre;
        }
    }

    //! Of what enters the filter, probes and noise together.
    double input_variance(double weight) const
    {
        Series squares;
        for (std::size_t t = 1; t < values.size(); ++t) {
            const double input = (values[t] - (1 - weight) * values[t - 1]) / weight;
            squares.push_back(values[t] == values[t - 1] && weight < 1 ? NAN
                                                                       : input * input);
        }
        return mean_without_gaps(squares) + 1e-9;
    }

    Series values;
    double rounding;
    double log_slope = 0.0;
};

//! The log of the likelihood's mean over the share of the input that is noise.
double log_evidence(const Lag& lag,
                    const Levels& levels,
                    const std::vector<bool>& fresh,
                    double input_variance)
{
    Series terms;
    for (const double share : { 0.0005, 0.008, 0.06, 0.35, 0.95 }) {
        terms.push_back(log_likelihood_of(
            lag,
            levels.values,
            fresh,
            { (1 - share) * input_variance, share * input_variance, levels.rounding }));
    }
    const double most = *std::max_element(terms.begin(), terms.end());
    for (double& term : terms) {
        term = std::exp(term - most);
    }
    return most + std::log(mean_without_gaps(terms)) + levels.log_slope;
}

} // namespace

bool are_whole_db(const LogView& readings)
{
    const double* const end = readings.powers + readings.size;
    const double* const first =
        std::find_if(readings.powers, end, [](double p) { return p > 0; });
    return std::all_of(first, end, [&](double power) {
        return !(power > 0) ||
               std::abs(std::remainder(to_db(power / *first), 1.0)) < 1e-3;
    });
}

int renewal_of(const LogView& readings)
{
    const std::vector<bool> fresh = fresh_probes(readings);
    Series gaps;
    Series steps_db;
    double last = NAN;
    // Once a probe has been held, its readings stay the same for that reason.
    for (std::size_t t = 0, changed = 0; t < readings.size && fresh[t]; ++t) {
        if (const double power = readings.powers[t]; power > 0 && power != last) {
            if (changed > 0) {
                gaps.push_back(t - changed);
                steps_db.push_back(std::abs(to_db(power / last)));
            }
            changed = t;
            last = power;
        }
    }
    // A slow filter seldom changes a rounded reading too, but then by one step.
    if (gaps.size() < 2 || (are_whole_db(readings) && median(steps_db) < 1.5)) {
        return 1;
    }
    // A period that is no whole number of readings gives two lengths of gap.
    std::sort(gaps.begin(), gaps.end());
    const double usual = gaps[(gaps.size() - 1) / 2];
    return gaps[gaps.size() / 8] >= std::max(usual - 1, 2.0) ? usual : 1;
}

double log_likelihood_of(const Lag& lag,
                         const Series& levels,
                         const std::vector<bool>& fresh,
                         const LagVariances& variances)
{
    // The state is the filter's, the level of the probe being read, and that of a tick
    // ago. All begin at the level of whatever the surface held before.
    const auto delay = static_cast<std::size_t>(lag.delay);
    const double fraction = lag.delay - delay;
    const Eigen::RowVector3d filter(
        1 - lag.weight, lag.weight * (1 - fraction), lag.weight * fraction);
    Eigen::Vector3d mean = Eigen::Vector3d::Zero();
    Eigen::Matrix3d covariance =
        Eigen::Matrix3d::Constant(4 * (variances.level + variances.noise));
    double total = 0.0;
    double product = 1.0; // of the variances whose logarithm is still to be taken
    double last = NAN;
    int unrenewed = 0;
    for (std::size_t t = 0; t < levels.size(); ++t) {
        mean[2] = mean[1];
        covariance.row(2) = covariance.row(1);
        covariance.col(2) = covariance.col(1);
        if (t >= delay && fresh[t - delay]) {
            mean[1] = 0.0;
            covariance.row(1).setZero();
            covariance.col(1).setZero();
            covariance(1, 1) = variances.level;
        }
        // A value is renewed when it changes, or when that is due and not merely a tick
        // late.
        const bool due = ++unrenewed >= lag.renewal && t + 1 < levels.size() &&
                         levels[t + 1] == levels[t];
        if (lag.renewal > 1 && (std::isnan(levels[t]) ||
                                (std::exchange(last, levels[t]) == levels[t] && !due))) {
            continue;
        }
        unrenewed = 0;
        // Errors of so many dB are a share of a power, whose mean is 1.
        const double unit =
            lag.in_db ? 1.0 : std::pow(1 + (std::isnan(levels[t]) ? 0 : levels[t]), 2);
        mean[0] = filter * mean;
        covariance.row(0) = filter * covariance;
        covariance.col(0) = covariance * filter.transpose();
        covariance(0, 0) += lag.weight * lag.weight * variances.noise * unit;
        if (std::isnan(levels[t])) {
            continue;
        }
        const double error = levels[t] - mean[0];
        const double variance =
            covariance(0, 0) +
            variances.rounding * (lag.in_db ? 1.0 : share_per_db * share_per_db * unit);
        const Eigen::Vector3d gain = covariance.col(0) / variance;
        mean += gain * error;
        covariance -= variance * gain * gain.transpose();
        total += std::min(error * error / variance, most_error_square);
        product *= variance;
        total += t % 8 == 7 ? std::log(std::exchange(product, 1.0)) : 0.0;
    }
    return -0.5 * (total + std::log(product));
}

LagEstimate estimate_lag(const std::vector<LogView>& readings, int renewal)
{
    const std::vector<bool> fresh = fresh_probes(readings[0]);

    // Half of the prior of a lag goes to no smoothing, and most of the rest to smoothing
    // in dB, as the standards ask. Half goes to a whole delay. Unsmoothed readings are
    // tried in both units too, so that a lag never wins merely because the powers' spread
    // suits its unit.
    constexpr int weights = 16;
    std::vector<Lag> lags;
    Series log_odds;
    double prompt = -INFINITY;
    for (const bool in_db : { true, false }) {
        for (int step = 0; step <= weights; ++step) {
            const double weight = std::pow(0.84, step);
            const double prior = (in_db ? 0.9 : 0.1) * (step == 0 ? 0.5 : 0.5 / weights);
            const std::size_t first = lags.size();
            for (int thirds = 0; thirds <= 3 * longest_delay; ++thirds) {
                lags.push_back({ thirds / 3.0, weight, in_db, renewal });
                log_odds.push_back(
                    std::log(prior / ((thirds % 3 == 0 ? 2 : 4) * longest_delay)));
            }
            const double first_prior = log_odds[first];
            for (const LogView& log : readings) {
                const Levels levels(log, in_db);
                const double input_variance = levels.input_variance(weight);
                for (std::size_t i = first; i < lags.size(); ++i) {
                    log_odds[i] += log_evidence(lags[i], levels, fresh, input_variance);
                }
            }
            if (lags[first].prompt()) {
                prompt = std::max(
                    prompt, std::exchange(log_odds[first], -INFINITY) - first_prior);
            }
        }
    }
    const std::size_t best =
        std::max_element(log_odds.begin(), log_odds.end()) - log_odds.begin();
    LagEstimate estimate = { lags[best] };
    double total = 0.0;
    double log_weight = 0.0;
    for (std::size_t i = 0; i < lags.size(); ++i) {
        const double odds = std::exp(log_odds[i] - log_odds[best]);
        const double ratio = std::log(lags[i].weight / lags[best].weight);
        total += odds;
        log_weight += odds * ratio;
        estimate.delay_error += odds * std::pow(lags[i].delay - lags[best].delay, 2);
        estimate.weight_error += odds * ratio * ratio;
    }
    estimate.log_odds = log_odds[best] + std::log(total) - prompt;
    estimate.lag.weight *= estimate.lag.weight < 1 ? std::exp(log_weight / total) : 1.0;
    estimate.delay_error = std::sqrt(estimate.delay_error / total);
    estimate.weight_error = std::sqrt(estimate.weight_error / total);
    std::vector<std::size_t> order(lags.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto a, auto b) {
        return log_odds[a] > log_odds[b];
    });
    for (const std::size_t i : order) {
        const auto is_like = [&](const Lag& other) {
            return other.in_db == lags[i].in_db &&
                   std::abs(other.delay - lags[i].delay) < 0.2 &&
                   std::abs(std::log(other.weight / lags[i].weight)) < 0.25;
        };
        if (estimate.rivals.size() < most_rivals &&
            log_odds[i] > log_odds[best] - hopeless_log_odds && !is_like(estimate.lag) &&
            std::none_of(estimate.rivals.begin(), estimate.rivals.end(), is_like)) {
            estimate.rivals.push_back(lags[i]);
        }
    }
    return estimate;
}

} // namespace gr::irs::model
