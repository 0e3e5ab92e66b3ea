// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/irs/survey.h>
#include <nlohmann/json.hpp>

namespace gr::irs {
namespace {

using SurveyJson = nlohmann::ordered_json;

SurveyJson as_pairs(const std::vector<std::complex<double>>& values)
{
    SurveyJson pairs = SurveyJson::array();
    for (const std::complex<double> value : values) {
        pairs.push_back(SurveyJson::array({ value.real(), value.imag() }));
    }
    return pairs;
}

} // namespace

std::string to_json(const BoardSurvey& survey)
{
    SurveyJson json;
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
    json["states"] = as_pairs(survey.states);
    json["warnings"] = survey.warnings;
    if (survey.effect) {
        json["dead_cost_db"] = survey.dead_cost_db;
        json["order_probability"] = survey.order_probability;
        json["wave_share"] = survey.wave_share;
        json["wiring_cost_db"] = survey.wiring_cost_db;
        json["state_errors"] = survey.state_errors;
        json["described_states"] = as_pairs(survey.described_states);
        json["states_differ"] = survey.states_differ;
        json["states_cost_db"] = survey.states_cost_db;
        json["coupling"] = SurveyJson::array();
        for (const Coupling& term : survey.coupling) {
            json["coupling"].push_back(
                { { "rows", term.rows },
                  { "columns", term.columns },
                  { "coefficient", as_pairs({ term.coefficient })[0] },
                  { "variance", term.variance } });
        }
        json["coupling_cost_db"] = survey.coupling_cost_db;
        json["snr_db"] = survey.snr_db;
        json["explained"] = survey.explained;
        json["noise_cost_db"] = survey.noise_cost_db.value_or(NAN);
        json["level_db"] = survey.level_db;
        json["drift_db"] = survey.drift_db;
        json["lag"] = { { "delay", survey.lag.delay },
                        { "weight", survey.lag.weight },
                        { "in_db", survey.lag.in_db },
                        { "renewal", survey.lag.renewal } };
        json["paths"] = as_pairs(survey.paths);
    }
    return json.dump(-1, ' ', false, SurveyJson::error_handler_t::replace);
}

} // namespace gr::irs
