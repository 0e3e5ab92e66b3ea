// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

namespace gr::irs {
namespace {

py::object predict_each(const Model& model, const Numbers& states)
{
    const std::vector<Configuration> configurations = to_configurations(states);
    const std::vector<double> powers = [&] {
        const py::gil_scoped_release released;
        std::vector<double> each;
        each.reserve(configurations.size());
        for (const Configuration& configuration : configurations) {
            each.push_back(predict(model, configuration));
        }
        return each;
    }();
    return states.ndim() == 1 ? py::object(py::float_(powers[0])) : to_array(powers);
}

void bind_model(py::module& module)
{
    Value<Coupling>(
        module, "Coupling", "How much of what a neighbour reflects falls on an element.")
        .def_readonly("rows", &Coupling::rows, "By which the neighbour lies lower.")
        .def_readonly("columns", &Coupling::columns, "By which it lies further right.")
        .def_readonly("coefficient",
                      &Coupling::coefficient,
                      "Over the wave that falls on the element directly.")
        .def_readonly("variance",
                      &Coupling::variance,
                      "Of the coefficient, were the others known.");

    Value<Model>(module,
                 "Model",
                 "A fitted channel. Without coupling, power = |direct + sum(paths * "
                 "states[s])|**2 + noise_power.")
        .def_readonly("direct", &Model::direct, "The path that bypasses the surface.")
        .def_readonly("paths", &Model::paths, "The path through each element.")
        .def_readonly("states", &Model::states, "The response of each state.")
        .def_readonly("noise_power",
                      &Model::noise_power,
                      "In the unit of the powers that were told.")
        .def_readonly(
            "variances", &Model::variances, "Of each path: the mean of abs(error)**2.")
        .def_readonly("pseudo_variances",
                      &Model::pseudo_variances,
                      "Of each path: the mean of error**2, which gives its direction.")
        .def_readonly("state_variances",
                      &Model::state_variances,
                      "Of each state; empty unless they were learned.")
        .def_readonly("coupling",
                      &Model::coupling,
                      "Empty unless the powers show that the elements couple.")
        .def_readonly("panel_columns",
                      &Model::panel_columns,
                      "With coupling, the columns of each panel of the grid.");

    module.def("predict",
               &predict_each,
               py::arg("model"),
               py::arg("configuration"),
               "The power that a model expects, with its coupling and noise: a number "
               "for one configuration, or an array for several as rows.");
}

} // namespace

void bind_result(py::module& module)
{
    bind_model(module);

    Value<Lag>(module, "Lag", "How an instrument's readings lag behind the surface.")
        .def(py::init([](double delay, double weight, bool in_db, int renewal) {
                 return Lag{ delay, weight, in_db, renewal };
             }),
             py::arg("delay") = 0.0,
             py::arg("weight") = 1.0,
             py::arg("in_db") = true,
             py::arg("renewal") = 1)
        .def_readonly("delay",
                      &Lag::delay,
                      "In readings. With a fraction, a reading is a blend of two probes.")
        .def_readonly("weight", &Lag::weight, "The share of a reading that is new.")
        .def_readonly("in_db", &Lag::in_db, "False if the smoothing is of linear powers.")
        .def_readonly(
            "renewal", &Lag::renewal, "The value changes only at every so many readings.")
        .def_property_readonly("prompt", &Lag::prompt, "True if there is no lag at all.");

    Value<Wave>(module, "Wave", "A wave across the grid, in turns per element.")
        .def_readonly(
            "tilt_x", &Wave::tilt_x, "Spatial frequency along a row, from -0.5 to 0.5.")
        .def_readonly("tilt_y", &Wave::tilt_y, "Spatial frequency down a column.")
        .def_readonly("bend_x",
                      &Wave::bend_x,
                      "Curvature along a row: the factor of x**2 in the phase.")
        .def_readonly("bend_y", &Wave::bend_y, "Curvature down a column.")
        .def_readonly("share", &Wave::share, "Of the power of all paths.");

    Value<PowerResult>(
        module, "PowerResult", "What a result says of one band of one receiver.")
        .def_readonly("receiver", &PowerResult::receiver, "Counted from 0.")
        .def_readonly("band", &PowerResult::band, "Counted from 0.")
        .def_readonly(
            "nulled", &PowerResult::nulled, "Whether power is kept away from it.")
        .def_readonly("probes", &PowerResult::probes, "How many it did not miss.")
        .def_readonly(
            "effect", &PowerResult::effect, "Whether the surface moves this power.")
        .def_readonly("mean_power",
                      &PowerResult::mean_power,
                      "Of the probes that were not steered.")
        .def_readonly("predicted_gain_db",
                      &PowerResult::predicted_gain_db,
                      "Over mean_power; below 0 for a null.")
        .def_readonly("explained",
                      &PowerResult::explained,
                      "The share of its variance that its model predicts.")
        .def_readonly(
            "model", &PowerResult::model, "Its fitted channel, for fit and adaptive.")
        .def_readonly("gain_db", &PowerResult::gain_db, "As a run measured it.");

    Value<BestRow>(module, "BestRow", "The best configuration that was measured.")
        .def_readonly("index", &BestRow::index, "Of its measurement, from 0.")
        .def_readonly(
            "configuration", &BestRow::configuration, "The state of each element.")
        .def_readonly(
            "power", &BestRow::power, "The mean of its repeats, if it has any.");

    Value<Track> track(module, "Track", "How a search that tracks has fared.");
    Value<Track::Event>(track, "Event", "began, lost, recovered or level.")
        .def_readonly("probes", &Track::Event::probes, "How many were measured by then.")
        .def_readonly(
            "kind", &Track::Event::kind, "'began', 'lost', 'recovered' or 'level'.");
    track
        .def_readonly("following",
                      &Track::following,
                      "False while it aims, at first or after a loss.")
        .def_readonly("losses", &Track::losses, "How often the beam was lost.")
        .def_readonly("began", &Track::began, "How many probes the first aim took.")
        .def_readonly("events", &Track::events, "The last 1000, in order.");

    Value<Result>(module, "Result", "The best configuration, and how far to trust it.")
        .def_readonly("configuration",
                      &Result::configuration,
                      "The state of each element. Trust it only if `effect` is true.")
        .def_readonly("method", &Result::method, "The name of the method.")
        .def_readonly("probes", &Result::probes, "How many measurements went into it.")
        .def_readonly("effect", &Result::effect, "True if the verdict is 'beam'.")
        .def_readonly("mean_power",
                      &Result::mean_power,
                      "Of the probes that were not steered. Gains are stated over it.")
        .def_readonly("amplitudes",
                      &Result::amplitudes,
                      "Of each element's path, the strongest being 1; may be empty.")
        .def_readonly("phases_rad",
                      &Result::phases_rad,
                      "The phase that each element should add; may be empty.")
        .def_readonly("predicted_gain_db",
                      &Result::predicted_gain_db,
                      "Over the mean of random probes, for fit and adaptive.")
        .def_readonly("explained",
                      &Result::explained,
                      "The share of the power's variance that the model predicts.")
        .def_readonly(
            "model", &Result::model, "The fitted channel, for fit and adaptive.")
        .def_readonly("warnings",
                      &Result::warnings,
                      "What to know before trusting it, in sentences.")
        .def_readonly("explanation",
                      &Result::explanation,
                      "'waves' or 'independent'; '' if no waves were looked for.")
        .def_readonly("waves", &Result::waves, "The strongest first.")
        .def_readonly("objective",
                      &Result::objective,
                      "'' if there is one power and it is to be strong.")
        .def_readonly(
            "powers", &Result::powers, "With several powers, what it says of each.")
        .def_property_readonly(
            "verdict",
            [](const Result& r) { return to_words(r.verdict); },
            "'beam', 'undecided' or 'no effect'.")
        .restore("verdict",
                 [](Result& r, py::handle words) {
                     for (const Verdict verdict : { Verdict::beam, Verdict::no_effect }) {
                         r.verdict = words.cast<std::string>() == to_words(verdict)
                                         ? verdict
                                         : r.verdict;
                     }
                 })
        .def_readonly("reason",
                      &Result::reason,
                      "Why there is no beam, or why it is only the best row.")
        .def_readonly(
            "best_row", &Result::best_row, "The best configuration that was measured.")
        .def_readonly("over_best_row_db",
                      &Result::over_best_row_db,
                      "Expected power over that of the best row.")
        .def_readonly("expected_loss_db",
                      &Result::expected_loss_db,
                      "Against the best of all configurations, if the model is right.")
        .def_readonly("next_probes",
                      &Result::next_probes,
                      "If probes are lacking, how many random ones to measure next.")
        .def_readonly(
            "track", &Result::track, "How tracking fared, if the search tracked.")
        .def_readonly("lag", &Result::lag, "The instrument's lag that was allowed for.")
        .def("__repr__", [](const Result& r) {
            return py::str("<Result of {} from {} probes, effect={}, warnings={}>")
                .format(r.method, r.probes, r.effect, r.warnings);
        });
}

} // namespace gr::irs
