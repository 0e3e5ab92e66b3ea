// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/check.h"

#include "assess/assess.h"
#include "assess/thresholds.h"
#include "base/format.h"
#include "base/units.h"


#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using Powers = std::vector<double>;

//! What the applied configuration measured, over the probes' means.
struct MeasuredGain {
    std::optional<double> gain_db = {}; //!< of the objective
    //! What the check of the beam compares. A null's depth varies by many dB from one
    //! reading to the next, so with others served these leave the nulls out, and a null
    //! alone is held to half its predicted depth.
    double checked_db = 0.0;
    std::optional<double> expected_db = {};
    double error_db = 0.0; //!< standard error of `checked_db`, where that is near 0
};

//! NaN if every repeat missed it.
double median_of(const std::vector<Powers>& repeats, std::size_t power)
{
    Powers values;
    for (const Powers& repeat : repeats) {
        if (!std::isnan(repeat.at(power))) {
            values.push_back(repeat[power]);
        }
    }
    return values.empty() ? NAN : model::median(values);
}

std::optional<double> ratio_db(double power, double reference)
{
    return power > 0 && reference > 0 ? std::optional(to_db(power / reference))
                                      : std::nullopt;
}

//! Standard error of the median score, in dB of `reference`.
double
error_db(const Objective& objective, const std::vector<Powers>& repeats, double reference)
{
    Powers scores;
    for (const Powers& repeat : repeats) {
        if (std::none_of(
                repeat.begin(), repeat.end(), [](double p) { return std::isnan(p); })) {
            scores.push_back(objective.score(repeat));
        }
    }
    const double count = std::max<double>(scores.size(), 1);
    const double mean = std::accumulate(scores.begin(), scores.end(), 0.0) / count;
    double squares = 0.0;
    for (const double score : scores) {
        squares += (score - mean) * (score - mean);
    }
    return to_db(1 + 1.25 * std::sqrt(squares / std::max(count - 1, 1.0) / count) /
                         reference);
}

void warn_of_shallow_null(Result& result)
{
    for (const PowerResult& power : result.powers) {
        if (result.effect && power.nulled && power.gain_db && power.predicted_gain_db &&
            *power.gain_db > *power.predicted_gain_db + thresholds.shallow_null_db) {
            result.warnings.push_back(
                fmt::format("the null at receiver {} measures {:.1f} dB, where {:.1f} "
                            "were predicted; "
                            "a null is lost as soon as anything in the room moves",
                            power.receiver,
                            *power.gain_db,
                            *power.predicted_gain_db));
            return;
        }
    }
}

//! From the median of each power.
MeasuredGain measure_gain(const Objective& objective,
                          const std::vector<Powers>& repeats,
                          Result& result)
{
    if (result.powers.empty()) {
        const auto gain_db = ratio_db(median_of(repeats, 0), result.mean_power);
        return { gain_db,
                 gain_db.value_or(-INFINITY),
                 result.predicted_gain_db,
                 error_db(objective, repeats, result.mean_power) };
    }
    Powers means;
    Powers measured;
    Powers predicted;
    std::vector<bool> heard;
    std::vector<bool> served;
    for (PowerResult& power : result.powers) {
        measured.push_back(median_of(repeats, means.size()));
        power.gain_db = ratio_db(measured.back(), power.mean_power);
        measured.back() = power.gain_db ? measured.back() : 0.0;
        means.push_back(power.mean_power);
        predicted.push_back(power.mean_power *
                            from_db(power.predicted_gain_db.value_or(0)));
        heard.push_back(power.effect);
        served.push_back(!power.nulled);
    }
    warn_of_shallow_null(result);
    const Objective all = objective.only(heard);
    const Objective checked = all.only(served);
    MeasuredGain gain = {
        ratio_db(all.score(measured), all.score(means)),
        ratio_db(checked.score(measured), checked.score(means)).value_or(-INFINITY),
        std::nullopt,
        error_db(checked, repeats, checked.score(means))
    };
    if (result.predicted_gain_db) {
        gain.expected_db =
            ratio_db(checked.score(predicted), checked.score(means)).value_or(0.0) /
            (checked.serves_any() ? 1 : 2);
    }
    return gain;
}


} // namespace

// A beam fails if it gives no gain, or under half of the predicted decibels, unless the
// noise of the repeats explains that. Clipping explains the second too.
Check check_answer(const Objective& objective,
                   const std::vector<Powers>& repeats,
                   bool clipped,
                   Result& result)
{
    const MeasuredGain gain = measure_gain(objective, repeats, result);
    Check check = { gain.gain_db };
    if (!result.effect || !(result.mean_power > 0)) {
        return check;
    }
    const double gain_db = gain.checked_db;
    const std::optional<double> predicted_db = gain.expected_db;
    const double shortfall_db = predicted_db.value_or(thresholds.least_gain_db) - gain_db;
    const double error = from_db(gain.error_db) - 1;
    check.far_short = predicted_db && shortfall_db > thresholds.large_loss_db;
    const bool surely_short =
        check.far_short &&
        from_db(*predicted_db) - from_db(gain_db) > thresholds.shortfall_errors * error;
    const bool under_half = predicted_db && gain_db < *predicted_db / 2;
    // Few probes can show only an effect that stands far above the noise. If its gain
    // does not, it was one of the test's false alarms.
    const bool false_alarm = result.probes < thresholds.few_probes && under_half &&
                             from_db(gain_db) - 1 < thresholds.shortfall_errors * error;
    check.failed =
        false_alarm ||
        (gain_db <= 0
             ? surely_short || shortfall_db > thresholds.shortfall_errors * gain.error_db
             : surely_short && under_half && !clipped);
    if (check.failed) {
        withdraw_beam(result, "the beam failed its check");
        result.warnings.push_back(fmt::format(
            "the beam failed its check: it measures {:+.1f} dB over the mean probe{}. "
            "Most likely the room moved during the run: keep it still, or follow it "
            "with --track. If nothing moved, the receiver is overloaded or its gain "
            "changed",
            gain_db,
            predicted_db ? fmt::format(", where {:+.1f} dB was predicted", *predicted_db)
                         : ""));
    } else if (gain_db <= 0) {
        result.warnings.emplace_back("the gain is too small to be measured in this "
                                     "noise; measure for longer (--window)");
    } else if (check.far_short) {
        result.warnings.push_back(
            fmt::format("the measured gain is {:.1f} dB below the predicted one: the "
                        "room moved, the readings are noisy, the receiver is "
                        "overloaded, or the states differ from their description",
                        shortfall_db));
    }
    return check;
}

// Each probe's share of the sum is the same both times but for noise, so the shares'
// differences give the variance of the logarithm of the sums' ratio.
std::optional<double>
check_drift(const Powers& first, const Powers& last, std::vector<std::string>& warnings)
{
    const double before = std::accumulate(first.begin(), first.end(), 0.0);
    const double after = std::accumulate(last.begin(), last.end(), 0.0);
    const std::optional<double> drift_db = ratio_db(after, before);
    if (!drift_db || first.size() < thresholds.least_repeats_for_drift) {
        return drift_db;
    }
    double variance = 0.0;
    for (std::size_t i = 0; i < first.size(); ++i) {
        variance += std::pow(last[i] / after - first[i] / before, 2);
    }
    if (std::abs(*drift_db) > thresholds.named_level_db &&
        std::abs(std::log(after / before)) >
            thresholds.drift_errors * std::sqrt(variance)) {
        warnings.push_back(
            fmt::format("the level drifted by {:+.1f} dB during the run; let the radios "
                        "warm up, turn off automatic gain and keep the room still",
                        *drift_db));
    }
    return drift_db;
}

bool is_near_noise(const Result& result)
{
    const auto near = [](const auto& part) {
        return part.effect && part.model &&
               thresholds.near_noise * part.model->noise_power >
                   part.mean_power * from_db(part.predicted_gain_db.value_or(0));
    };
    const auto served_near = [&](const PowerResult& power) {
        return !power.nulled && near(power);
    };
    return result.powers.empty()
               ? near(result)
               : result.effect &&
                     std::any_of(result.powers.begin(), result.powers.end(), served_near);
}

} // namespace gr::irs
