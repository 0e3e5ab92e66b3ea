// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "signals.h"

#include <gnuradio/irs/simulation.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

using Path = std::filesystem::path;
using py::arg;

void bind_trial(py::module& module)
{
    const Trial defaults;
    py::class_<Trial>(module, "Trial", "One simulated experiment.")
        .def(py::init<SearchSettings,
                      Scenario,
                      std::optional<Scene>,
                      int,
                      double,
                      double,
                      std::optional<ModemSettings>>(),
             arg("search"),
             py::kw_only(),
             py::arg_v("scenario", defaults.scenario, "Scenario()"),
             arg("scene") = py::none(),
             arg("samples_per_probe") = defaults.samples_per_probe,
             arg("probes_per_s") = defaults.probes_per_s,
             arg("bandwidth_hz") = defaults.bandwidth_hz,
             arg("modem") = py::none());

    py::class_<LinkLoss>(
        module, "LinkLoss", "How far a tracked link was below the optimum.")
        .def_readonly("mean_db", &LinkLoss::mean_db)
        .def_readonly("dips_db", &LinkLoss::dips_db);

    py::class_<Outcome>(module, "Outcome", "What a method reached on the true channel.")
        .def_property_readonly("configuration",
                               [](const Outcome& o) { return to_array(o.configuration); })
        .def_readonly("snr_db", &Outcome::snr_db)
        .def_readonly("loss_db", &Outcome::loss_db)
        .def_readonly("status", &Outcome::status)
        .def_property_readonly("each_snr_db",
                               [](const Outcome& o) { return to_array(o.each_snr_db); })
        .def_readonly("link", &Outcome::link)
        .def_readonly("notes", &Outcome::notes);

    module.def(
        "simulate",
        [](const Trial& trial,
           const std::optional<Path>& log,
           const std::string& if_exists,
           const std::string& note) {
            const SimulationLog logging = { log.value_or(""),
                                            if_exists_from(if_exists),
                                            note };
            return heeding_signals([&] { return simulate(trial, logging); });
        },
        arg("trial"),
        py::kw_only(),
        arg("log") = py::none(),
        arg("if_exists") = "refuse",
        arg("note") = "",
        "Runs the trial's method as a live run does, on a simulated channel.");
}

void bind_sweep(py::module& module)
{
    py::class_<Curve>(module, "Curve", "One method's figures, one for each value.")
        .def_property_readonly("snr_db",
                               [](const Curve& c) { return to_array(c.snr_db); })
        .def_property_readonly("loss_db",
                               [](const Curve& c) { return to_array(c.loss_db); })
        .def_property_readonly("worst_loss_db",
                               [](const Curve& c) { return to_array(c.worst_loss_db); });

    const SweepSettings defaults;
    module.def(
        "sweep",
        [](const Trial& trial,
           const std::string& over,
           const std::vector<std::uint64_t>& values,
           const std::vector<std::string>& methods,
           int trials,
           int threads) {
            const std::vector<Curve> curves = heeding_signals([&] {
                return sweep(trial, { over, values, methods, trials, threads });
            });
            py::dict by_method;
            for (const Curve& curve : curves) {
                by_method[py::str(curve.method)] = curve;
            }
            return by_method;
        },
        arg("trial"),
        arg("over"),
        arg("values"),
        py::kw_only(),
        arg("methods") = defaults.methods,
        arg("trials") = defaults.trials,
        arg("threads") = defaults.threads,
        "Monte Carlo trials over 'levels', 'elements' or 'probes': a Curve for each "
        "method.");
}

} // namespace

void bind_scene(py::module& module)
{
    using Point = Scene::Point;
    using Route = std::vector<std::pair<double, Point>>;
    py::class_<Scene> scene(
        module, "Scene", "A room with a surface in it. Assign to a field to change it.");

    py::class_<Scene::Antenna>(scene, "Antenna")
        .def(py::init(
                 [](Point position_m, Point spread_m, const Route& route, bool repeats) {
                     Scene::Antenna antenna = { position_m, spread_m, {}, repeats };
                     for (const auto& [time_s, offset_m] : route) {
                         antenna.route.push_back({ time_s, offset_m });
                     }
                     return antenna;
                 }),
             arg("position_m"),
             py::kw_only(),
             arg("spread_m") = Point(),
             arg("route") = Route(),
             arg("repeats") = false,
             "`route` holds pairs of time_s and offset_m.")
        .def_readwrite("position_m", &Scene::Antenna::position_m)
        .def_readwrite("spread_m", &Scene::Antenna::spread_m);

    py::class_<Scene::Reflector>(scene, "Reflector")
        .def(py::init<Point, Point, double>(),
             arg("point_m"),
             arg("normal"),
             arg("loss_db") = Scene::Reflector().loss_db);

    py::class_<Scene::Scatter>(scene, "Scatter")
        .def_readwrite("count", &Scene::Scatter::count)
        .def_readwrite("ratio_db", &Scene::Scatter::ratio_db)
        .def_readwrite("room_m", &Scene::Scatter::room_m)
        .def_readwrite("speed_m_per_s", &Scene::Scatter::speed_m_per_s);

    const Scene::Dipoles dipoles;
    py::class_<Scene::Dipoles>(scene, "Dipoles", "Elements that couple.")
        .def(py::init<std::optional<double>, std::optional<double>, double, double>(),
             py::kw_only(),
             arg("length_m") = py::none(),
             arg("height_m") = py::none(),
             arg("loss_db") = dipoles.loss_db,
             arg("phase_deg") = dipoles.phase_deg)
        .def_readonly("length_m", &Scene::Dipoles::length_m)
        .def_readonly("height_m", &Scene::Dipoles::height_m)
        .def_readonly("loss_db", &Scene::Dipoles::loss_db)
        .def_readonly("phase_deg", &Scene::Dipoles::phase_deg);

    // The lists are handed out as copies: a reference into one would dangle once it is
    // assigned to.
    scene
        .def(py::init([](const Path& name) { return read_scene(name); }),
             arg("name"),
             "A built-in scene, or a scene file.")
        .def_readwrite("frequency_hz", &Scene::frequency_hz)
        .def_readwrite("pitch_m", &Scene::pitch_m)
        .def_readwrite("transmit_dbm", &Scene::transmit_dbm)
        .def_readwrite("noise_dbm", &Scene::noise_dbm)
        .def_readwrite("transmitter", &Scene::transmitter)
        .def_property(
            "receivers",
            [](const Scene& s) { return s.receivers; },
            [](Scene& s, const std::vector<Scene::Antenna>& all) { s.receivers = all; })
        .def_readwrite("direct", &Scene::direct)
        .def_readwrite("direct_loss_db", &Scene::direct_loss_db)
        .def_property(
            "reflectors",
            [](const Scene& s) { return s.reflectors; },
            [](Scene& s, const std::vector<Scene::Reflector>& all) {
                s.reflectors = all;
            })
        .def_readwrite("scatter", &Scene::scatter)
        .def_readwrite("gain_error_db", &Scene::gain_error_db)
        .def_readwrite("phase_error_deg", &Scene::phase_error_deg)
        .def_property(
            "dipoles",
            [](const Scene& s) { return s.dipoles; },
            [](Scene& s, const std::optional<Scene::Dipoles>& given) {
                s.dipoles = given;
            });
    module.def("scenes", &scenes, "The names of the built-in scenes.");
}

void bind_simulation(py::module& module)
{
    bind_trial(module);
    bind_sweep(module);
}

} // namespace gr::irs
