// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/json_values.h"

#include <gnuradio/irs/survey.h>

namespace gr::irs {

std::string to_json(const BoardSurvey& survey)
{
    Json json;
    json["format"] = "gr-irs survey";
    json["version"] = 1;
    json["surface"] = survey.surface;
    json["elements"] = survey.elements;
    json["columns"] = survey.columns;
    json["levels"] = survey.levels;
    json["probes"] = survey.probes;
    json["effect"] = survey.effect;
    json["reason"] = survey.reason;
    json["next_probes"] = survey.next_probes;
    json["dead"] = survey.dead;
    json["partly_stuck"] = survey.partly_stuck;
    json["weak"] = survey.weak;
    json["unprobed"] = survey.unprobed;
    json["wiring"] = survey.wiring;
    json["wiring_verdict"] = to_words(survey.wiring_verdict);
    json["order"] = survey.order;
    json["states"] = json_of(survey.states);
    json["warnings"] = survey.warnings;
    if (survey.effect) {
        json["dead_cost_db"] = survey.dead_cost_db;
        json["order_probability"] = survey.order_probability;
        json["wave_share"] = survey.wave_share;
        json["wiring_cost_db"] = survey.wiring_cost_db;
        json["state_errors"] = survey.state_errors;
        json["described_states"] = json_of(survey.described_states);
        json["states_differ"] = survey.states_differ;
        json["states_cost_db"] = survey.states_cost_db;
        json["coupling"] = json_of(survey.coupling);
        json["coupling_cost_db"] = survey.coupling_cost_db;
        json["snr_db"] = survey.snr_db;
        json["explained"] = survey.explained;
        json["noise_cost_db"] = survey.noise_cost_db.value_or(NAN);
        json["level_db"] = survey.level_db;
        json["drift_db"] = survey.drift_db;
        json["lag"] = json_of(survey.lag);
        json["paths"] = json_of(survey.paths);
    }
    return one_line(json);
}

} // namespace gr::irs
