// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/measured_gain.h"

#include "base/units.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using Powers = std::vector<double>;

constexpr double shallow_null_db = 6.0;

//! NaN if every repeat missed it.
double median_of(const std::vector<Powers>& repeats, std::size_t power)
{
    Powers values;
    for (const Powers& repeat : repeats) {
        if (!std::isnan(repeat.at(power))) {
            values.push_back(repeat[power]);
        }
    }
    const auto median = values.begin() + values.size() / 2;
    std::nth_element(values.begin(), median, values.end());
    return values.empty() ? NAN : *median;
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
            *power.gain_db > *power.predicted_gain_db + shallow_null_db) {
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

} // namespace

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

} // namespace gr::irs
