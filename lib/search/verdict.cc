// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/verdict.h"

#include "model/evidence.h"

namespace gr::irs {

Result give_verdict(Proposal proposal, const BestRow& strongest, int elements)
{
    Result& result = proposal.result;
    Appraisal own_test;
    own_test.chance = result.effect ? 0.0 : 1.0;
    own_test.shortage = "the method's own test cannot tell its answer from random probes";
    own_test.next_probes = 4 * static_cast<std::uint64_t>(elements);
    const Appraisal& appraisal = proposal.appraisal ? *proposal.appraisal : own_test;

    result.best_row = appraisal.best_row.value_or(strongest);
    const Configuration& best_row = result.best_row.configuration;
    result.effect =
        appraisal.objection.empty() && appraisal.chance < model::false_alarm_rate;
    result.over_best_row_db = appraisal.margin_db;
    const bool differs = result.configuration != best_row;
    if (differs && !appraisal.doubt.empty()) {
        result.configuration = best_row;
        if (result.predicted_gain_db) {
            result.predicted_gain_db = appraisal.best_row_gain_db;
        }
    }
    if (result.configuration == best_row) {
        result.over_best_row_db = 0.0;
    }

    if (result.effect) {
        result.verdict = Verdict::beam;
        if (differs && !appraisal.doubt.empty()) {
            result.reason = "the answer is the best row, since " + appraisal.doubt;
            result.next_probes = appraisal.next_probes;
        }
    } else if (!appraisal.objection.empty()) {
        result.reason = appraisal.objection;
    } else if (!appraisal.absence.empty()) {
        result.verdict = Verdict::no_effect;
        result.reason = "the data show no effect of the surface: " + appraisal.absence;
    } else {
        result.reason = "too few or too alike probes for a model: " + appraisal.shortage;
        result.next_probes = appraisal.next_probes;
    }
    return std::move(result);
}

} // namespace gr::irs
