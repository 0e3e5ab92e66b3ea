// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/appraise_several.h"

#include "base/units.h"
#include "model/margin.h"
#include "search/appraise.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using model::Judgement;
using model::LogView;
using Powers = std::vector<double>;

struct Row {
    std::size_t index = 0;
    Powers powers = {}; //!< the means over its pattern's rows
};

Powers mean_powers(const Beliefs& beliefs)
{
    Powers means;
    for (const LogView& log : beliefs.logs) {
        means.push_back(std::accumulate(log.powers, log.powers + log.size, 0.0) /
                        log.size);
    }
    return means;
}

//! If even the best pattern missed a power, that power's mean stands in.
Row best_row_of(const Objective& objective,
                const model::Observations& observations,
                const model::Patterns& patterns,
                const Powers& means)
{
    std::vector<std::vector<std::size_t>> rows(patterns.size());
    for (std::size_t t = 0; t < observations.size(); ++t) {
        rows[patterns.of_row[t]].push_back(t);
    }
    Row best;
    Objective::Rank best_rank = { 0, -1.0 };
    Powers powers(means.size());
    for (const std::vector<std::size_t>& repeats : rows) {
        for (std::size_t i = 0; i < powers.size(); ++i) {
            double sum = 0.0;
            int count = 0;
            for (const std::size_t t : repeats) {
                const double power = observations.with_gaps(i).powers[t];
                sum += std::isnan(power) ? 0.0 : power;
                count += std::isnan(power) ? 0 : 1;
            }
            powers[i] = count > 0 ? sum / count : NAN;
        }
        if (const Objective::Rank rank = objective.rank(powers); rank > best_rank) {
            best_rank = rank;
            best = { repeats[0], powers };
        }
    }
    for (std::size_t i = 0; i < means.size(); ++i) {
        best.powers[i] = std::isnan(best.powers[i]) ? means[i] : best.powers[i];
    }
    return best;
}

//! The row's powers, each changed by the margin that the aim has at the least.
Powers least_powers(const Aim& aim,
                    const Beliefs& beliefs,
                    const Configuration& row,
                    Powers powers,
                    model::Directions directions)
{
    const Configuration answer = aim.best();
    for (std::size_t i = 0; i < powers.size(); ++i) {
        const model::Belief& belief = beliefs.each[i];
        const Configuration aimed = by_column(belief, answer.data(), answer.size());
        const Configuration rival = by_column(belief, row.data(), row.size());
        if (aim.objective().counts(i) && aimed != rival) {
            const LogView& log = beliefs.logs[i];
            const model::Margin margin =
                margin_of(aimed, rival, belief, log, model::Patterns(log), directions);
            const double doubt = sure_deviations * margin.deviation;
            const double change =
                margin.mean + (aim.objective().nulls(i) ? doubt : -doubt);
            const double length =
                std::sqrt(powers[i]) + std::sqrt(belief.scale()) * change;
            powers[i] = std::pow(std::max(length, 0.0), 2);
        }
    }
    return powers;
}

//! Over the powers that count.
struct Summary {
    double least_explained = 1.0;
    double model_chance = 1.0;
    std::string shift = {};
    std::string absence = {}; //!< if all of them show it
};

Summary summarise(const Objective& objective, const std::vector<Judgement>& judgements)
{
    Summary summary;
    bool all_absent = true;
    bool any_effect = false;
    double count = 0.0;
    for (std::size_t i = 0; i < judgements.size(); ++i) {
        if (const Judgement& judgement = judgements[i]; objective.counts(i)) {
            count += 1;
            summary.least_explained =
                std::min(summary.least_explained, judgement.explained);
            summary.model_chance = std::min(summary.model_chance, judgement.model_chance);
            summary.shift = summary.shift.empty() ? judgement.shift : summary.shift;
            summary.absence = judgement.absence;
            all_absent = all_absent && !judgement.absence.empty();
            any_effect = any_effect || judgement.effect;
        }
    }
    summary.model_chance *= count;
    summary.absence = all_absent ? summary.absence : "";
    summary.shift = any_effect ? "" : summary.shift;
    return summary;
}

Powers ratios(Powers powers, const Powers& references)
{
    for (std::size_t i = 0; i < powers.size(); ++i) {
        powers[i] = references[i] > 0 ? powers[i] / references[i] : 1.0;
    }
    return powers;
}

} // namespace

SeveralAppraisal appraise_several(const Aim& aim,
                                  const model::Observations& observations,
                                  const Beliefs& beliefs,
                                  const std::vector<Judgement>& judgements,
                                  bool unbiased)
{
    const Objective& objective = aim.objective();
    const LogView all = observations.with_gaps(0);
    const model::Patterns patterns(all);
    const Summary summary = summarise(objective, judgements);
    const Powers means = mean_powers(beliefs);
    const Row row = best_row_of(objective, observations, patterns, means);
    const Configuration rival(all.probe(row.index), all.probe(row.index + 1));
    const double row_score = objective.score(row.powers);

    Appraisal appraisal = { 1.0, summary.absence, summary.shift };
    appraisal.best_row = { row.index, rival, row_score };
    appraisal.next_probes = further_probes(all, patterns, unbiased);
    appraisal.shortage = fmt::format(
        "{} different patterns for {} elements{} cannot show whether the powers differ "
        "because of the surface or of noise and drift",
        patterns.size(),
        all.surface.elements(),
        unbiased ? "" : ", not chosen at random,");

    const bool modelled = unbiased ? summary.model_chance < worth_a_guess
                                   : summary.least_explained >=
                                         (judgements[objective.first()].design.varied()
                                              ? least_explained
                                              : least_explained_without_tosses);
    const Powers aimed = aim.expected_powers(aim.best());
    const Powers random = modelled ? aim.expected_random_powers() : means;
    const Powers of_row = modelled ? aim.expected_powers(rival) : row.powers;
    if (objective.score(of_row) > 0 && objective.score(random) > 0) {
        appraisal.best_row_gain_db =
            to_db(objective.score(of_row) / objective.score(random));
        appraisal.margin_db = to_db(objective.score(aimed) / objective.score(of_row));
    }
    const auto holds = [&](model::Directions directions) {
        return objective.score(
                   least_powers(aim, beliefs, rival, row.powers, directions)) >=
               row_score * from_db(-allowed_loss_db);
    };
    if (!modelled) {
        appraisal.doubt = "the probes are too few or too alike for a model of each power";
    } else if (!(appraisal.margin_db.value_or(0.0) > 0)) {
        appraisal.doubt = "the method's own choice is not expected to be better";
    } else if (!unbiased &&
               !(holds(model::Directions::fitted) && holds(model::Directions::alike))) {
        appraisal.doubt = "the probes are too few or too alike to show that the method's "
                          "own choice is better";
    }
    Powers gains = ratios(appraisal.doubt.empty() ? aimed : of_row, random);
    return { std::move(appraisal), std::move(gains) };
}

} // namespace gr::irs
