// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/comparison.h"

#include "base/format.h"
#include "base/units.h"
#include "model/margin.h"


namespace gr::irs {
namespace {

constexpr const char* not_stronger =
    "the method's own choice is not expected to be stronger";

//! The observations of the pattern with the best mean, its strongest first. One that was
//! measured less often owes more to luck, so each mean is lowered by its standard error.
std::vector<std::size_t> best_rows(const Objective& objective,
                                   const CountedPowers& readings,
                                   const Patterns& patterns)
{
    std::vector<std::vector<std::size_t>> rows(patterns.size());
    std::vector<Objective::Rank> ranks;
    Series changes = { 0.0 };
    for (std::size_t t = 0; t < patterns.of_row.size(); ++t) {
        const Objective::Rank rank = ranks.emplace_back(objective.rank(readings.of(t)));
        std::vector<std::size_t>& repeats = rows[patterns.of_row[t]];
        if (!repeats.empty() && rank.score > 0 && ranks[repeats.back()].score > 0) {
            changes.push_back(
                std::abs(std::log(rank.score / ranks[repeats.back()].score)));
        }
        if (rank.readings > 0) {
            repeats.push_back(t);
        }
    }
    // The median size of a difference of two Gaussians is about their standard deviation.
    const double deviation = model::median(changes);
    std::vector<std::size_t> best = { 0 };
    Objective::Rank highest = { 0, -1.0 };
    for (const std::vector<std::size_t>& repeats : rows) {
        Objective::Rank rank = objective.rank(readings.mean_of(repeats));
        rank.score /= 1 + deviation / std::sqrt(std::max<double>(repeats.size(), 1));
        if (!repeats.empty() && rank > highest) {
            highest = rank;
            best = repeats;
        }
    }
    std::stable_sort(best.begin(), best.end(), [&](std::size_t a, std::size_t b) {
        return ranks[a] > ranks[b];
    });
    return best;
}

//! The standard deviation of one reading's amplitude, for each power. A model's own error
//! is no luck: the same configuration would give it again.
Series reading_deviations(const std::vector<Exhibit>& exhibits)
{
    Series deviations;
    for (const Exhibit& exhibit : exhibits) {
        const double noise = exhibit.belief->posterior().noise.variance - exhibit.misfit;
        deviations.push_back(std::sqrt(exhibit.belief->scale() * noise / 2));
    }
    return deviations;
}

//! What a configuration that was measured should give: the model's value for it, which
//! allows for luck, but within so many standard deviations of one reading's amplitude.
Series worth(const Aim& aim,
             const Configuration& configuration,
             const Series& measured,
             const Series& noise,
             double deviations)
{
    Series powers = aim.expected_powers(configuration);
    for (std::size_t i = 0; i < powers.size(); ++i) {
        const double luck = deviations * noise[i];
        if (const double length = std::sqrt(measured[i]); !std::isnan(length)) {
            powers[i] = std::pow(
                std::clamp(std::sqrt(powers[i]), length - luck, length + luck), 2);
        }
    }
    return powers;
}

//! The row's `powers`, each changed by the margin that the candidate has at the least.
Series least_powers(const Aim& aim,
                    const std::vector<Exhibit>& exhibits,
                    const Configuration& candidate,
                    const Configuration& row,
                    Series powers,
                    model::Directions directions)
{
    const Series fitted = aim.expected_powers(row);
    for (std::size_t i = 0; i < powers.size(); ++i) {
        const model::Belief& belief = *exhibits[i].belief;
        const Configuration aimed = belief.matrix().by_column(candidate);
        const Configuration rival = belief.matrix().by_column(row);
        if (aim.objective().counts(i) && aimed != rival) {
            const auto [mean, deviation] = margin_of(aimed,
                                                     rival,
                                                     belief,
                                                     *exhibits[i].log,
                                                     *exhibits[i].patterns,
                                                     directions);
            const double error = thresholds.sure_deviations * deviation;
            const double change = mean + (aim.objective().nulls(i) ? error : -error);
            powers[i] = std::pow(
                std::max(std::sqrt(fitted[i]) + std::sqrt(belief.scale()) * change, 0.0),
                2);
        }
    }
    return powers;
}

} // namespace

Comparison compare_by_model(const Configuration& candidate,
                            const Aim& aim,
                            const std::vector<Exhibit>& exhibits,
                            const CountedPowers& readings,
                            const Series& means,
                            bool effect)
{
    const Objective& objective = aim.objective();
    const Grounds& grounds = exhibits[0].grounds;
    const Design& design = grounds.design;
    const LogView all = grounds.log();
    const Patterns patterns(all);
    const std::vector<std::size_t> rows = best_rows(objective, readings, patterns);
    Series measured = readings.mean_of(rows);
    double explained = 1.0;
    for (std::size_t i = 0; i < exhibits.size(); ++i) {
        measured[i] = std::isnan(measured[i]) ? means[i] : measured[i];
        const bool alike = !design.varied() && !exhibits[i].belief->forecast_by_waves();
        if (objective.counts(i) &&
            exhibits[i].explained() < (alike ? thresholds.least_explained_if_alike
                                             : thresholds.least_explained)) {
            explained = std::min(explained, exhibits[i].explained());
        }
    }
    const Configuration row = all.configuration(rows[0]);
    Comparison result = {
        { rows[0], row, objective.score(measured) }, {}, measured, means
    };
    if (!exhibits[objective.first()].modelled()) {
        result.objection = "the powers hold nothing to fit";
        return result;
    }
    if (!design.tossed() && (!effect || explained < 1)) {
        result.objection =
            explained < 1
                ? fmt::format("the probes are too few or too alike for a model, which "
                              "explains {:.0f} % of those that it was not fitted to",
                              100 * explained)
                : "no test shows an effect";
        return result;
    }

    const Series noise = reading_deviations(exhibits);
    // The best of many rows owes up to √(2·ln P) standard deviations to luck.
    result.row_powers = worth(aim,
                              row,
                              measured,
                              noise,
                              std::sqrt(2 * std::log(patterns.size() + 1) / rows.size()));
    result.candidate_powers =
        candidate == row ? result.row_powers : aim.expected_powers(candidate);
    // A check corrects what the model expects of the configuration, and of any near it.
    if (const std::size_t fitted = grounds.beliefs->size;
        fitted < all.size && candidate != row) {
        std::vector<std::size_t> check(all.size - fitted);
        std::iota(check.begin(), check.end(), fitted);
        const Configuration checked = all.configuration(fitted);
        const Series expected = aim.expected_powers(checked);
        const Series found = worth(aim,
                                   checked,
                                   readings.mean_of(check),
                                   noise,
                                   thresholds.shortfall_errors / std::sqrt(check.size()));
        for (std::size_t i = 0; i < found.size(); ++i) {
            // A null's depth is that of one configuration alone.
            if (expected[i] > 0 && (checked == candidate || !objective.nulls(i))) {
                result.candidate_powers[i] *= found[i] / expected[i];
            }
        }
    }
    if (design.tossed()) {
        result.random_powers = aim.expected_random_powers();
    }
    result.margin_db = to_db(objective.score(result.candidate_powers) /
                             objective.score(result.row_powers));
    if (!(*result.margin_db > 0)) {
        result.objection = not_stronger;
    } else if (!design.tossed()) {
        const auto holds = [&](model::Directions directions) {
            return objective.score(least_powers(
                       aim, exhibits, candidate, row, result.row_powers, directions)) >
                   objective.score(result.row_powers) *
                       from_db(-thresholds.allowed_loss_db);
        };
        const bool local = !design.parents.empty() ||
                           (design.small_steps && !design.sweep &&
                            patterns.size() < Thresholds::plenty_of_probes(
                                                  aim.leader().matrix().columns()));
        if (!holds(model::Directions::fitted) ||
            (local && !holds(model::Directions::alike))) {
            result.objection = "the probes are too few or too alike to show that the "
                               "method's own choice is stronger";
        }
    }
    return result;
}

// To first order the power is D + 2·√D·Re S, where D is the direct path's power and S the
// surface's field. That part has the variance 2·D·E|S|², and the mean power is D + E|S|².
// The rest of a power is |S|² or noise, and only the former is no luck.
Comparison
compare_by_tally(const Configuration& candidate, const Tally& tally, bool effect)
{
    Comparison result = { tally.strongest() };
    const Tally::Regression regression = tally.regress();
    const double mean = tally.mean();
    if (!(regression.variance > 0 && mean > 0)) {
        return result;
    }
    const double linear = regression.share * regression.variance / (mean * mean);
    const double direct = (1 + std::sqrt(std::max(1 - 2 * linear, 0.0))) / 2;
    const auto along_direct = [&](double rise) {
        return std::pow(std::sqrt(direct) + rise / (2 * std::sqrt(direct) * mean), 2);
    };
    const double aimed = along_direct(regression.reliability * tally.rise(candidate));
    const double real = std::min(
        (linear + std::pow(1 - direct, 2)) * mean * mean / regression.variance, 1.0);
    // An outlier is worth no more than its probe's contrasts, and the most that
    // the part of S across the direct path adds to any of so many probes.
    const double row = std::min(1 + real * (result.row.power / mean - 1),
                                along_direct(tally.rise(result.row.configuration)) +
                                    (1 - direct) * std::log(tally.size()));
    result.margin_db = to_db((aimed + (1 - direct) / 2) / row);
    // Where nothing is shown, these sums say too little to overrule the method's guess.
    result.objection = effect && !(*result.margin_db > 0) ? not_stronger : "";
    return result;
}

} // namespace gr::irs
