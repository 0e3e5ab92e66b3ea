// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/fitted_proposal.h"

#include "base/parallel.h"
#include "base/units.h"
#include "search/appraise.h"
#include "search/appraise_several.h"
#include "search/power_evidence.h"
#include "search/wave_report.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using model::Judgement;

constexpr double large_loss_db = 3.0;

//! Over the unsteered probes, or all if it missed every one of those.
double mean_power(const model::Observations& observations,
                  const model::LogView& log,
                  std::size_t power,
                  std::uint64_t unsteered)
{
    const std::size_t first = observations.count(
        power, std::min<std::uint64_t>(observations.size(), unsteered));
    const std::size_t count = first > 0 ? first : log.size;
    return std::accumulate(log.powers, log.powers + count, 0.0) / count;
}

PowerEvidence evidence_of(const Task& task,
                          const model::Observations& observations,
                          const std::vector<Judgement>& judgements)
{
    std::vector<double> chances;
    std::vector<std::uint64_t> readings;
    for (std::size_t i = 0; i < judgements.size(); ++i) {
        chances.push_back(judgements[i].chance);
        readings.push_back(observations.count(i, observations.size()));
    }
    return { task, std::move(chances), std::move(readings) };
}

//! A power that the surface cannot move would be the weakest whatever it does, so it is
//! left out. Hand-made patterns may hide a true effect, so there its absence must be
//! shown.
Objective heard_part(const Objective& objective,
                     const PowerEvidence& evidence,
                     const std::vector<Judgement>& judgements,
                     bool unbiased)
{
    std::vector<bool> kept = evidence.effects();
    for (std::size_t i = 0; i < kept.size(); ++i) {
        kept[i] = kept[i] ||
                  (!unbiased && evidence.was_read(i) && judgements[i].absence.empty());
    }
    const Objective part = objective.only(kept);
    return part.serves_any() == objective.serves_any() ? part : objective;
}

//! Those of one band stand for the receiver's other bands.
void add_warnings(const Task& task,
                  const std::vector<Judgement>& judgements,
                  Result& result)
{
    const std::size_t bands = task.settings.bands;
    for (std::size_t i = 0; i < judgements.size(); ++i) {
        if (task.objective->counts(i) && !judgements[i].warnings.empty()) {
            const std::string who =
                judgements.size() > 1 ? name_of_power(task.settings, i) + ": " : "";
            for (const std::string& warning : judgements[i].warnings) {
                result.warnings.push_back(who + warning);
            }
            i += bands - 1 - i % bands;
        }
    }
}

Result describe(const Task& task,
                const Aim& aim,
                const std::vector<Judgement>& judgements,
                const model::Aperture* aperture)
{
    const Objective& heard = aim.objective();
    const std::size_t first = heard.first();
    Result result;
    aim.describe(first, result);
    if (aperture != nullptr) {
        describe_waves(aim.beliefs()[first], *aperture, result);
    }
    add_warnings(task, judgements, result);
    bool credible = true;
    double explained = 1.0;
    for (std::size_t i = 0; i < judgements.size(); ++i) {
        if (heard.counts(i)) {
            credible = credible && judgements[i].credible;
            explained = std::min(explained, judgements[i].explained);
        }
    }
    result.explained = explained;
    const double loss_db = credible ? to_db(aim.expected_loss()) : 0.0;
    if (loss_db > large_loss_db) {
        result.warnings.push_back(
            fmt::format("the configuration is probably {:.0f} dB short of the best one; "
                        "measure more probes",
                        loss_db));
    }
    return result;
}

} // namespace

Proposal propose(const Task& task,
                 const model::Observations& observations,
                 Beliefs beliefs,
                 const model::Aperture* aperture,
                 std::uint64_t unsteered)
{
    const std::size_t powers = observations.powers();
    std::vector<Judgement> judgements(powers);
    std::vector<double> means(powers);
    for_each_in_parallel(powers, [&](std::size_t i) {
        judgements[i] =
            model::judge(beliefs.logs[i], beliefs.each[i], beliefs.options[i]);
        means[i] = mean_power(observations, beliefs.logs[i], i, unsteered);
    });
    const model::LogView all = observations.with_gaps(0);
    const model::Design design =
        powers > 1 ? model::design_of(all) : judgements[0].design;
    const bool unbiased =
        design.random ||
        (unsteered < all.size && (design.varied() || task.objective->nulls_any()));
    const PowerEvidence evidence = evidence_of(task, observations, judgements);
    const Aim aim(
        beliefs.each, heard_part(*task.objective, evidence, judgements, unbiased), all);

    Result result = describe(task, aim, judgements, aperture);
    result.mean_power = aim.objective().score(means);
    if (task.objective->single()) {
        Appraisal appraisal = appraise(
            result.configuration, all, beliefs.each[0], judgements[0], {}, unbiased);
        return { std::move(result), std::move(appraisal) };
    }
    auto [appraisal, gains] =
        appraise_several(aim, observations, beliefs, judgements, unbiased);
    appraisal.chance = evidence.chance();
    evidence.describe(aim.objective(), result);
    for (std::size_t i = 0; i < powers; ++i) {
        PowerResult& power = result.powers[i];
        power.mean_power = means[i];
        if (power.probes > 0) {
            if (gains[i] > 0) {
                power.predicted_gain_db = to_db(gains[i]);
            }
            power.explained = judgements[i].explained;
            power.model = aim.model_of(i);
        }
    }
    return { std::move(result), std::move(appraisal) };
}

} // namespace gr::irs
