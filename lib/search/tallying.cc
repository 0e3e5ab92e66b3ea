// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tallying.h"

#include "base/units.h"
#include "model/evidence.h"
#include "search/appraise.h"
#include "search/power_tallies.h"
#include "search/record.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::irs {
namespace {

bool holds(const model::LogView& log, const Configuration& probe)
{
    for (std::size_t t = 0; t < log.size; ++t) {
        if (std::equal(probe.begin(), probe.end(), log.probe(t))) {
            return true;
        }
    }
    return false;
}

class Tallying : public Method
{
public:
    Tallying(const MethodEntry& entry, const Task& task, Pooling pooling)
        : d_entry(entry),
          d_task(task),
          d_pooling(pooling),
          d_tally(task.surface),
          d_record(task.surface)
    {
        if (!task.objective->single()) {
            d_each.emplace(task);
        }
    }

    void tell(const Observation& observation) override
    {
        const Objective& objective = *d_task.objective;
        Objective::Rank read = { 1, observation.powers[0] };
        double power = read.score;
        bool whole = true;
        if (d_each) {
            const Objective::Rank filled = objective.rank(d_each->add(observation));
            read = objective.rank(observation.powers);
            power = filled.score;
            whole = read.readings == filled.readings;
        }
        // The record's strongest row may become the answer, so it must rest on no mean.
        if (d_record.add(observation.configuration, whole ? power : 0.0)) {
            d_earlier_chance = d_tally.regress().chance;
        }
        d_tally.add(observation.configuration, power, read.readings);
    }

    Proposal best() override
    {
        Result result = d_tally.assess();
        d_entry.pick(d_tally, result);
        if (d_each && d_pooling == Pooling::vote) {
            result.configuration = d_each->majority_vote();
        }
        const model::LogView log = d_record.view();
        const bool random =
            d_record.paused() || (model::design_of(log).random &&
                                  !model::Patterns(log).repeat_few(log.surface));
        Appraisal appraisal = random ? by_tally(result.configuration) : by_model(result);
        if (d_each) {
            // A score is no sum of the elements' parts, so its tally can judge little.
            const double chance = d_each->describe(result);
            if (random) {
                appraisal.chance = chance;
                appraisal.margin_db.reset();
                appraisal.doubt.clear();
                if (result.configuration != d_tally.strongest_probe()) {
                    result.warnings.push_back(fmt::format(
                        "{} is a baseline, and with several powers its answer may be "
                        "worse than the best row; fit checks that",
                        d_entry.name));
                }
            }
        }
        return { std::move(result), std::move(appraisal) };
    }

    const Tally* tally() const override { return &d_tally; }

private:
    // To first order the power is D + 2·√D·Re S, where D is the direct path's power and S
    // the surface's field. That part has the variance 2·D·E|S|², and the mean power is
    // D + E|S|². The rest of a power is |S|² or noise, and only the former is no luck.
    Appraisal by_tally(const Configuration& answer) const
    {
        const Tally::Regression regression = d_tally.regress();
        const int elements = d_task.surface.elements();
        Appraisal appraisal;
        appraisal.chance = regression.chance;
        appraisal.next_probes =
            std::max<double>(8.0 * elements + 32 - d_tally.size(), d_tally.size());
        appraisal.shortage = fmt::format(
            "{0} cannot tell {1} probes of {2} elements from noise. It sees no effect "
            "without a direct path; --method fit may",
            d_entry.name,
            d_tally.size(),
            elements);
        const double mean = d_tally.mean();
        if (!(regression.variance > 0 && mean > 0)) {
            appraisal.absence = d_tally.size() >= 8 ? "every power is the same" : "";
            return appraisal;
        }
        // A surface that is seen at all, even alone, moves the power by more than this.
        if (d_tally.size() >= model::plenty_of_probes(elements) &&
            regression.variance < 0.01 * mean * mean) {
            appraisal.absence = fmt::format(
                "{} random probes move the power by {:.2f} dB, and in no way that {} can "
                "predict",
                d_tally.size(),
                to_db(1 + std::sqrt(regression.variance) / mean),
                d_entry.name);
        }

        const double linear = regression.share * regression.variance / (mean * mean);
        const double direct = (1 + std::sqrt(std::max(1 - 2 * linear, 0.0))) / 2;
        const auto along_direct = [&](double rise) {
            return std::pow(std::sqrt(direct) + rise / (2 * std::sqrt(direct) * mean), 2);
        };
        const double aimed = along_direct(regression.reliability * d_tally.rise(answer));
        const double real = std::min(
            (linear + std::pow(1 - direct, 2)) * mean * mean / regression.variance, 1.0);
        // A wild reading is worth no more than its probe's contrasts, and the most that
        // the part of S across the direct path adds to any of so many probes.
        const double row =
            std::min(1 + real * (d_tally.strongest_power() / mean - 1),
                     along_direct(d_tally.rise(d_tally.strongest_probe())) +
                         (1 - direct) * std::log(d_tally.size()));
        appraisal.margin_db = to_db((aimed + (1 - direct) / 2) / row);
        // Where nothing is shown there is no beam, and the method's guess stays.
        if (regression.chance < model::false_alarm_rate && !(*appraisal.margin_db > 0)) {
            appraisal.doubt = "the method's own choice is not expected to be stronger";
        }
        return appraisal;
    }

    //! The sums mislead where probes are not random, so a fit judges their answer.
    Appraisal by_model(Result& result) const
    {
        const model::LogView log = d_record.view();
        const model::FitOptions options = model::options_for(log, {});
        model::Belief belief(log, options);
        model::Judgement judgement = model::judge(log, belief, options);
        judgement.chance = std::min(judgement.chance, d_earlier_chance);
        std::optional<BestRow> outside;
        if (d_tally.strongest_power() >
                *std::max_element(log.powers, log.powers + log.size) &&
            !holds(log, d_tally.strongest_probe())) {
            outside = { d_tally.strongest_index(),
                        d_tally.strongest_probe(),
                        d_tally.strongest_power() };
        }
        Appraisal appraisal =
            appraise(result.configuration, log, belief, judgement, outside);
        if (appraisal.best_row && !outside) {
            appraisal.best_row->index += d_record.skipped();
        }
        if (!judgement.shift.empty()) {
            result.warnings.push_back(judgement.shift);
        }
        return appraisal;
    }

    MethodEntry d_entry;
    const Task& d_task;
    Pooling d_pooling;
    Tally d_tally;
    std::optional<PowerTallies> d_each; //!< unless the objective is one power
    Record d_record;
    double d_earlier_chance = 1.0; //!< of the random probes that came before the record
};

} // namespace

std::unique_ptr<Method>
make_tallying(const MethodEntry& entry, const Task& task, Pooling pooling)
{
    return std::make_unique<Tallying>(entry, task, pooling);
}

} // namespace gr::irs
