// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel_array.h"
#include "own_method.h"
#include "signals.h"
#include "values.h"

#include <gnuradio/irs/simulation.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
//! A dict in the order of the methods, whose type a signature can name.
struct CurvesByName : py::dict {
    using dict::dict;
};
} // namespace gr::irs

template <>
struct pybind11::detail::handle_type_name<gr::irs::CurvesByName> {
    static constexpr auto name = const_name("Dict[str, Curve]");
};

namespace gr::irs {
namespace {

using Path = std::filesystem::path;
using py::arg;

using Route = std::vector<std::pair<double, Scene::Point>>;

std::vector<Scene::Waypoint> to_waypoints(const Route& route)
{
    std::vector<Scene::Waypoint> waypoints;
    for (const auto& [time_s, offset_m] : route) {
        waypoints.push_back({ time_s, offset_m });
    }
    return waypoints;
}

void bind_trial(py::module& module)
{
    const Trial defaults;
    Value<Trial>(module, "Trial", "One simulated experiment.")
        .def(py::init([](const SearchSettings& search,
                         const Scenario& scenario,
                         const std::optional<Scene>& scene,
                         int samples_per_probe,
                         double probes_per_s,
                         double bandwidth_hz,
                         const std::optional<ModemSettings>& modem,
                         const py::object& channel,
                         std::optional<double> noise_power) {
                 if (noise_power && channel.is_none()) {
                     throw py::value_error("noise_power is that of a channel; a scene "
                                           "and a scenario have noise_dbm");
                 }
                 return Trial{ search,       scenario,
                               scene,        samples_per_probe,
                               probes_per_s, bandwidth_hz,
                               modem,        to_channel(channel, noise_power) };
             }),
             arg("search"),
             py::kw_only(),
             py::arg_v("scenario", defaults.scenario, "Scenario()"),
             arg("scene") = py::none(),
             arg("samples_per_probe") = defaults.samples_per_probe,
             arg("probes_per_s") = defaults.probes_per_s,
             arg("bandwidth_hz") = defaults.bandwidth_hz,
             arg("modem") = py::none(),
             arg("channel") = py::none(),
             arg("noise_power") = py::none())
        .def_readonly(
            "search", &Trial::search, "Its seed also picks the channel and the noise.")
        .def_readonly(
            "scenario", &Trial::scenario, "The paper's channel, unless another is given.")
        .def_readonly("scene", &Trial::scene, "A room in place of the scenario.")
        .def_readonly("samples_per_probe",
                      &Trial::samples_per_probe,
                      "How many are averaged for each probe.")
        .def_readonly(
            "probes_per_s", &Trial::probes_per_s, "The pace against which a scene moves.")
        .def_readonly(
            "bandwidth_hz", &Trial::bandwidth_hz, "What the bands span in a scene.")
        .def_readonly("modem",
                      &Trial::modem,
                      "For simulate(), the powers are read from its reports.")
        .def_property_readonly(
            "channel",
            [](const Trial& t) {
                return t.channel ? std::optional(to_array(*t.channel)) : std::nullopt;
            },
            "Your own in place of the scenario: an array, or its file, by trial, "
            "receiver, band and path, the direct path first.")
        .restore("channel",
                 [](Trial& t, py::handle stored) {
                     t.channel = to_channel(stored.cast<py::object>(),
                                            t.channel ? t.channel->noise_power : 0.0);
                 })
        .def_property_readonly(
            "noise_power",
            [](const Trial& t) {
                return t.channel ? std::optional(t.channel->noise_power) : std::nullopt;
            },
            "Of `channel`, in the unit of its squared magnitude.")
        .restore("noise_power", [](Trial& t, py::handle stored) {
            if (!stored.is_none()) {
                (t.channel ? *t.channel : t.channel.emplace()).noise_power =
                    stored.cast<double>();
            }
        });

    module.def(
        "channel_of",
        [](const Trial& trial, int trials) {
            return to_array(heeding_signals([&] { return channel_of(trial, trials); }));
        },
        arg("trial"),
        arg("trials") = 1,
        "The channels that a sweep's first trials meet at time 0, by trial, receiver, "
        "band and path, for a noise power of 1. The first is that of simulate().");

    Value<LinkLoss>(module, "LinkLoss", "How far a tracked link was below the optimum.")
        .def_readonly(
            "mean_db", &LinkLoss::mean_db, "On average, from the first beam on.")
        .def_readonly(
            "dips_db", &LinkLoss::dips_db, "The loss that 5 % of the probes exceed.");

    Value<Outcome>(module, "Outcome", "What a method reached on the true channel.")
        .def_readonly("configuration",
                      &Outcome::configuration,
                      "The method's answer; empty for 'none'.")
        .def_readonly("snr_db",
                      &Outcome::snr_db,
                      "On the true channel; with several powers, their objective.")
        .def_readonly("loss_db", &Outcome::loss_db, "Below the optimum.")
        .def_readonly("status", &Outcome::status, "Of the run, for a method that probes.")
        .def_readonly(
            "each_snr_db", &Outcome::each_snr_db, "Of each band of each receiver.")
        .def_readonly("link", &Outcome::link, "The link's loss over time, if it tracked.")
        .def_readonly("notes", &Outcome::notes, "On the reading of a resumed log.");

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
    Value<Curve>(module, "Curve", "One method's figures, one for each value.")
        .def_readonly("snr_db", &Curve::snr_db, "Of the mean linear SNR.")
        .def_readonly("loss_db",
                      &Curve::loss_db,
                      "The mean loss against 'optimum'; empty without that method.")
        .def_readonly("worst_loss_db",
                      &Curve::worst_loss_db,
                      "The loss that only 5 % of the trials exceed.")
        .def_readonly("method", &Curve::method, "Its name.")
        .def_readonly("snr_ci_db",
                      &Curve::snr_ci_db,
                      "Half the width of the 95 % confidence interval of snr_db.")
        .def_readonly("loss_ci_db", &Curve::loss_ci_db, "The same for loss_db.")
        .def_readonly("trials_snr_db", &Curve::trials_snr_db, "By value, then trial.")
        .def_readonly("trials_loss_db",
                      &Curve::trials_loss_db,
                      "By value, then trial; empty without 'optimum'.")
        .def_readonly(
            "seeds",
            &Curve::seeds,
            "For each trial, the seed with which simulate() meets its channel.");

    const SweepSettings defaults;
    module.def(
        "sweep",
        [](Trial trial,
           const std::string& over,
           const std::vector<std::uint64_t>& values,
           const std::vector<py::object>& methods,
           int trials,
           int threads) {
            SweepSettings settings = { over, values, {}, trials, threads };
            for (const py::object& method : methods) {
                const std::string name = add_method(method, trial.search, Host::call);
                if (!py::isinstance<py::str>(method) &&
                    std::count(settings.methods.begin(), settings.methods.end(), name) >
                        0) {
                    throw py::value_error("two methods are named '" + name +
                                          "'; give each as a pair (name, method)");
                }
                settings.methods.push_back(name);
            }
            // Python's methods would only take turns, and may share state such as a
            // generator.
            if (threads == 0 && !trial.search.own_methods.empty()) {
                settings.threads = 1;
            }
            const std::vector<Curve> curves =
                heeding_signals([&] { return sweep(trial, settings); });
            CurvesByName by_method;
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
        "method, by its name. A method may be your own, as in SearchSettings.");
}

} // namespace

void bind_scene(py::module& module)
{
    using Point = Scene::Point;
    Value<Scene> scene(
        module, "Scene", "A room with a surface in it. Assign to a field to change it.");

    Value<Scene::Antenna>(scene, "Antenna", "A transmitter or a receiver.")
        .def(py::init(
                 [](Point position_m, Point spread_m, const Route& route, bool repeats) {
                     return Scene::Antenna{
                         position_m, spread_m, to_waypoints(route), repeats
                     };
                 }),
             arg("position_m"),
             py::kw_only(),
             arg("spread_m") = Point(),
             arg("route") = Route(),
             arg("repeats") = false,
             "`route` holds pairs of time_s and offset_m.")
        .def_readwrite("position_m",
                       &Scene::Antenna::position_m,
                       "x, y and z from the surface's centre, which faces +z.")
        .def_readwrite("spread_m",
                       &Scene::Antenna::spread_m,
                       "The seed moves it by up to this, either way.")
        .def_property_readonly(
            "route",
            [](const Scene::Antenna& antenna) {
                Route route;
                for (const auto& [time_s, offset_m] : antenna.route) {
                    route.emplace_back(time_s, offset_m);
                }
                return route;
            },
            "Pairs of time_s and offset_m, between which it moves in straight lines.")
        .restore("route",
                 [](Scene::Antenna& antenna, py::handle route) {
                     antenna.route = to_waypoints(route.cast<Route>());
                 })
        .def_readwrite("repeats",
                       &Scene::Antenna::repeats,
                       "After its last waypoint it starts again.");

    Value<Scene::Reflector>(scene, "Reflector", "A plane that mirrors the antennas.")
        .def(py::init<Point, Point, double>(),
             arg("point_m"),
             arg("normal"),
             arg("loss_db") = Scene::Reflector().loss_db)
        .def_readonly("point_m", &Scene::Reflector::point_m, "Any point on it.")
        .def_readonly("normal", &Scene::Reflector::normal, "Its direction.")
        .def_readonly("loss_db", &Scene::Reflector::loss_db, "Of a reflection.");

    Value<Scene::Scatter>(scene, "Scatter", "Small objects at random places.")
        .def_readwrite("count", &Scene::Scatter::count, "How many objects there are.")
        .def_readwrite("ratio_db",
                       &Scene::Scatter::ratio_db,
                       "Their power over the line of sight's, on each hop.")
        .def_readwrite("room_m",
                       &Scene::Scatter::room_m,
                       "Width, height and depth of the space that they fill.")
        .def_readwrite("speed_m_per_s",
                       &Scene::Scatter::speed_m_per_s,
                       "Each circles at this speed, so the paths fade.");

    const Scene::Dipoles dipoles;
    Value<Scene::Dipoles>(scene, "Dipoles", "Elements that couple.")
        .def(py::init<std::optional<double>, std::optional<double>, double, double>(),
             py::kw_only(),
             arg("length_m") = py::none(),
             arg("height_m") = py::none(),
             arg("loss_db") = dipoles.loss_db,
             arg("phase_deg") = dipoles.phase_deg)
        .def_readonly(
            "length_m",
            &Scene::Dipoles::length_m,
            "With None, 0.46 wavelengths, or 0.92 of the pitch if that is less.")
        .def_readonly("height_m",
                      &Scene::Dipoles::height_m,
                      "Over the wall; with None, a quarter wavelength.")
        .def_readonly(
            "loss_db", &Scene::Dipoles::loss_db, "Of a lone dipole, on each hop.")
        .def_readonly("phase_deg",
                      &Scene::Dipoles::phase_deg,
                      "Added to each state's phase to give its load's reflection.");

    // The lists are handed out as copies: a reference into one would dangle once it is
    // assigned to.
    scene
        .def(py::init([](const Path& name) { return read_scene(name); }),
             arg("name"),
             "A built-in scene, or a scene file.")
        .def_readwrite("frequency_hz", &Scene::frequency_hz, "Of the carrier.")
        .def_readwrite(
            "pitch_m", &Scene::pitch_m, "Between elements; None is half a wavelength.")
        .def_readwrite("transmit_dbm", &Scene::transmit_dbm, "The transmitter's power.")
        .def_readwrite("noise_dbm", &Scene::noise_dbm, "Each receiver's noise power.")
        .def_readwrite("transmitter", &Scene::transmitter, "Its Antenna.")
        .def_property(
            "receivers",
            [](const Scene& s) { return s.receivers; },
            [](Scene& s, const std::vector<Scene::Antenna>& all) { s.receivers = all; },
            "A copy of the list; assign a list to change it.")
        .restore("receivers", &Scene::receivers)
        .def_readwrite(
            "direct", &Scene::direct, "False blocks all that bypasses the surface.")
        .def_readwrite(
            "direct_loss_db", &Scene::direct_loss_db, "Of all that bypasses the surface.")
        .def_property(
            "reflectors",
            [](const Scene& s) { return s.reflectors; },
            [](Scene& s, const std::vector<Scene::Reflector>& all) {
                s.reflectors = all;
            },
            "A copy of the list; assign a list to change it.")
        .restore("reflectors", &Scene::reflectors)
        .def_readwrite(
            "scatter", &Scene::scatter, "Small objects in front of the surface.")
        .def_readwrite("gain_error_db",
                       &Scene::gain_error_db,
                       "Standard deviation among the elements.")
        .def_readwrite("phase_error_deg",
                       &Scene::phase_error_deg,
                       "Standard deviation among the elements.")
        .def_property(
            "dipoles",
            [](const Scene& s) { return s.dipoles; },
            [](Scene& s, const std::optional<Scene::Dipoles>& given) {
                s.dipoles = given;
            },
            "With None, the elements do not couple.")
        .restore("dipoles", &Scene::dipoles);
    module.def("scenes", &scenes, "The names of the built-in scenes.");
}

void bind_simulation(py::module& module)
{
    bind_trial(module);
    bind_sweep(module);
}

} // namespace gr::irs
