// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

#include <gnuradio/irs/survey.h>

namespace gr::irs {
namespace {

WiringVerdict wiring_verdict_from(const std::string& words)
{
    for (const WiringVerdict verdict : { WiringVerdict::as_described,
                                         WiringVerdict::other,
                                         WiringVerdict::none_fits }) {
        if (words == to_words(verdict)) {
            return verdict;
        }
    }
    return WiringVerdict::unknown;
}

} // namespace

void bind_survey(py::module& module)
{
    using S = BoardSurvey;
    Value<S>(module,
             "BoardSurvey",
             "What a log shows of a board. str() gives it in words. Elements are "
             "numbered as in the log.")
        .def_readonly("surface", &S::surface, "The description that it was held against.")
        .def_readonly("elements", &S::elements, "Of the log.")
        .def_readonly("columns", &S::columns, "Of the grid; 0 if there is none.")
        .def_readonly("levels", &S::levels, "States per element.")
        .def_readonly("probes", &S::probes, "That went into it.")
        .def_readonly("effect", &S::effect, "Without one, there are no findings.")
        .def_readonly("reason", &S::reason, "Why the log shows no effect.")
        .def_readonly(
            "next_probes", &S::next_probes, "How many more random ones to take.")
        .def_readonly("paths", &S::paths, "Over their root mean square.")
        .def_readonly("dead", &S::dead, "Elements whose switching changes nothing.")
        .def_readonly("partly_stuck",
                      &S::partly_stuck,
                      "Elements whose states act unlike the others'.")
        .def_readonly("weak", &S::weak, "Elements that are dead or in a fade.")
        .def_readonly("unprobed", &S::unprobed, "Elements that never changed state.")
        .def_readonly("dead_cost_db", &S::dead_cost_db, "Of the dead and partly stuck.")
        .def_property_readonly(
            "wiring_verdict",
            [](const S& survey) { return to_words(survey.wiring_verdict); },
            "'as described', 'other', 'none fits' or 'unknown'.")
        .restore("wiring_verdict",
                 [](S& survey, py::handle words) {
                     survey.wiring_verdict = wiring_verdict_from(py::str(words));
                 })
        .def_readonly(
            "wiring", &S::wiring, "Each element's place, counted along the rows.")
        .def_readonly("order", &S::order, "In words; if it is unknown, the reason.")
        .def_readonly("order_probability",
                      &S::order_probability,
                      "Its probability among the known orders.")
        .def_readonly(
            "wave_share", &S::wave_share, "Of the paths' power, in their strongest wave.")
        .def_readonly("wiring_cost_db",
                      &S::wiring_cost_db,
                      "To a beam that is steered by direction.")
        .def_readonly(
            "states", &S::states, "Up to a common offset, factor and conjugation.")
        .def_readonly("state_errors",
                      &S::state_errors,
                      "Standard errors; empty if the states are only the description's.")
        .def_readonly("described_states", &S::described_states, "The description's.")
        .def_readonly("states_differ", &S::states_differ, "From the description's.")
        .def_readonly("states_cost_db",
                      &S::states_cost_db,
                      "To a beam that takes the description's.")
        .def_readonly("coupling",
                      &S::coupling,
                      "On the grid of `wiring`; empty unless the powers show it.")
        .def_readonly(
            "coupling_cost_db", &S::coupling_cost_db, "To a beam that ignores it.")
        .def_readonly(
            "snr_db",
            &S::snr_db,
            "The variance that the probes give the amplitude, over the noise's.")
        .def_readonly("explained", &S::explained, "As in Result.")
        .def_readonly("noise_cost_db",
                      &S::noise_cost_db,
                      "By how much the best beam is expected to beat this log's.")
        .def_readonly("level_db",
                      &S::level_db,
                      "The readings over the model, in equal parts of the log.")
        .def_readonly(
            "drift_db", &S::drift_db, "The range of those; 0 if noise explains it.")
        .def_readonly("lag", &S::lag, "That was given or found.")
        .def_readonly("warnings", &S::warnings, "Of the fit, such as on outliers.")
        .def_readonly("notes", &S::notes, "On how the log was read.")
        .def("__str__", [](const S& survey) { return to_text(survey); })
        .def(
            "to_json",
            [](const S& survey) { return to_json(survey); },
            "What `gr_irs survey --json` prints.")
        .def("corrected_description",
             &corrected_description,
             "The YAML that `gr_irs survey --save-surface` writes.");
}

} // namespace gr::irs
