// SPDX-License-Identifier: GPL-3.0-or-later

#include "signals.h"
#include "values.h"

#include <gnuradio/irs/geometry.h>

namespace gr::irs {
namespace {

using py::arg;

//! A Place, or a position.
Place to_place(const py::handle& given, const char* name)
{
    if (py::isinstance<Place>(given)) {
        return given.cast<Place>();
    }
    const Numbers numbers = Numbers::from(given);
    if (!numbers || numbers.ndim() != 1 || numbers.size() != 3) {
        throw py::value_error(
            py::str("{} is {!r:.80}, expected a position (x, y, z) in metres, or a Place")
                .format(name, given));
    }
    return place_at({ numbers.at(0), numbers.at(1), numbers.at(2) }, name);
}

std::vector<py::ssize_t> shape_of(const py::array& array, int dropped = 0)
{
    return { array.shape(), array.shape() + array.ndim() - dropped };
}

std::array<double, 2> to_pitch(const Numbers& pitch_m)
{
    if (pitch_m.ndim() > 1 || pitch_m.size() < 1 || pitch_m.size() > 2) {
        throw py::value_error(
            py::str("pitch_m has shape {}, expected one number, or (across, down)")
                .format(pitch_m.attr("shape")));
    }
    return { pitch_m.data()[0], pitch_m.data()[pitch_m.size() - 1] };
}

std::optional<EarlierRun> to_earlier(const std::optional<Result>& result,
                                     const py::object& receiver)
{
    if (!result && !receiver.is_none()) {
        throw py::value_error("earlier_receiver needs the `earlier` result of its run");
    }
    if (!result) {
        return std::nullopt;
    }
    return EarlierRun{ *result,
                       receiver.is_none()
                           ? std::nullopt
                           : std::optional(to_place(receiver, "the earlier receiver")) };
}

void bind_geometry_type(py::module& module)
{
    Value<Geometry> type(
        module,
        "Geometry",
        "Where a surface's elements lie and how they reflect, at one frequency.");
    type.def(py::init([](int elements,
                         int columns,
                         int levels,
                         const Numbers& pitch_m,
                         double frequency_hz,
                         const std::vector<std::complex<double>>& states,
                         bool states_unknown,
                         const std::vector<int>& panel_columns,
                         const std::vector<int>& groups) {
                 return Geometry{ elements,          columns,       levels,
                                  to_pitch(pitch_m), frequency_hz,  states,
                                  states_unknown,    panel_columns, groups };
             }),
             arg("elements"),
             arg("columns"),
             arg("levels") = 2,
             py::kw_only(),
             arg("pitch_m") = 0.0,
             arg("frequency_hz") = 0.0,
             arg("states") = py::list(),
             arg("states_unknown") = false,
             arg("panel_columns") = py::list(),
             arg("groups") = py::list(),
             "`pitch_m` is one number, or (across, down).");
    type.def_readwrite("elements", &Geometry::elements, "Physical ones, grouped or not.")
        .def_readwrite("columns", &Geometry::columns, "So many elements to a row.")
        .def_readwrite("levels", &Geometry::levels, "States per element.")
        .def_readwrite(
            "pitch_m", &Geometry::pitch_m, "Between elements, across and down.")
        .def_readwrite("frequency_hz", &Geometry::frequency_hz, "Of the carrier.")
        .def_readwrite("states",
                       &Geometry::states,
                       "The response of each state. Empty: evenly spaced phases.")
        .def_readwrite("states_unknown",
                       &Geometry::states_unknown,
                       "If so, steer() needs an earlier run.")
        .def_readwrite("panel_columns",
                       &Geometry::panel_columns,
                       "The width of each panel, if there are several.")
        .def_readwrite("groups",
                       &Geometry::groups,
                       "The group of each element. Empty: none are grouped.");

    const auto from = [&](auto geometry_of_source, const char* name, const char* doc) {
        module.def("geometry_of",
                   geometry_of_source,
                   arg(name),
                   py::kw_only(),
                   arg("pitch_m") = py::none(),
                   arg("frequency_hz") = py::none(),
                   doc);
    };
    const auto completed = [](Geometry geometry,
                              const std::optional<Numbers>& pitch_m,
                              std::optional<double> frequency_hz) {
        geometry.pitch_m = pitch_m ? to_pitch(*pitch_m) : geometry.pitch_m;
        geometry.frequency_hz = frequency_hz.value_or(geometry.frequency_hz);
        return geometry;
    };
    from(
        [completed](const SurfaceDescription& surface,
                    const std::optional<Numbers>& pitch_m,
                    std::optional<double> frequency_hz) {
            return completed(geometry_of(surface), pitch_m, frequency_hz);
        },
        "surface",
        "The Geometry of a description, which never knows the frequency.");
    from(
        [completed](const Report& report,
                    const std::optional<Numbers>& pitch_m,
                    std::optional<double> frequency_hz) {
            return completed(geometry_of(report), pitch_m, frequency_hz);
        },
        "report",
        "The Geometry that a result recorded. Its groups count as elements.");
}

void bind_steering(py::module& module)
{
    module.def(
        "steer",
        [](const Geometry& geometry,
           const py::object& transmitter,
           const py::object& receiver,
           const std::optional<Result>& earlier,
           const py::object& earlier_receiver) {
            return steer(geometry,
                         to_place(transmitter, "the transmitter"),
                         to_place(receiver, "the receiver"),
                         to_earlier(earlier, earlier_receiver));
        },
        arg("geometry"),
        arg("transmitter"),
        arg("receiver"),
        py::kw_only(),
        arg("earlier") = py::none(),
        arg("earlier_receiver") = py::none(),
        "The beam from the transmitter to the receiver, each a Place or a position (x, "
        "y, z). "
        "It keeps what the `earlier` Result of a run learned of the board.");
    module.def(
        "steer_codebook",
        [](const Geometry& geometry,
           const py::object& transmitter,
           const py::object& receivers,
           const std::optional<Result>& earlier,
           const py::object& earlier_receiver) {
            const Place from = to_place(transmitter, "the transmitter");
            const std::optional<EarlierRun> run = to_earlier(earlier, earlier_receiver);
            std::vector<Place> places;
            for (const py::handle receiver : receivers) {
                places.push_back(to_place(receiver, "a receiver"));
            }
            if (places.empty()) {
                throw py::value_error("there are no receivers, expected at least one");
            }
            const SteeredCodebook codebook = heeding_signals(
                [&] { return steer_codebook(geometry, from, places, run); });
            for (const std::string& warning : codebook.warnings) {
                py::module::import("warnings").attr("warn")(warning);
            }
            return to_array(codebook.configurations);
        },
        arg("geometry"),
        arg("transmitter"),
        arg("receivers"),
        py::kw_only(),
        arg("earlier") = py::none(),
        arg("earlier_receiver") = py::none(),
        "An array with the configuration of steer() for each receiver in a row.");
}

void bind_where_it_goes(py::module& module)
{
    module.def(
        "pattern",
        [](const Geometry& geometry,
           const Numbers& configuration,
           const py::object& transmitter,
           const Numbers& azimuth_deg,
           const Numbers& elevation_deg,
           const Numbers& distance_m) {
            const py::sequence all = py::module::import("numpy").attr("broadcast_arrays")(
                py::handle(azimuth_deg),
                py::handle(elevation_deg),
                py::handle(distance_m));
            const Numbers azimuths = Numbers::from(all[0]);
            const Numbers elevations = Numbers::from(all[1]);
            const Numbers distances = Numbers::from(all[2]);
            std::vector<Place> places(azimuths.size());
            for (std::size_t i = 0; i < places.size(); ++i) {
                places[i] = { azimuths.data()[i],
                              elevations.data()[i],
                              distances.data()[i] };
            }
            const Configuration states = to_configuration(configuration);
            const Place from = to_place(transmitter, "the transmitter");
            const std::vector<double> gains_dbi =
                heeding_signals([&] { return pattern(geometry, states, from, places); });
            return py::array_t<double>(shape_of(azimuths), gains_dbi.data());
        },
        arg("geometry"),
        arg("configuration"),
        arg("transmitter"),
        arg("azimuth_deg"),
        arg("elevation_deg") = 0.0,
        py::arg_v("distance_m", Place().distance_m, "math.inf"),
        "The surface's gain in dBi toward each place. The last three broadcast as arrays "
        "do.");
    module.def(
        "coverage",
        [](const Trial& trial, const Numbers& configuration, const Numbers& positions_m) {
            if (positions_m.ndim() == 0 ||
                positions_m.shape(positions_m.ndim() - 1) != 3) {
                throw py::value_error(py::str("the positions have shape {}, expected x, "
                                              "y and z along the last axis")
                                          .format(positions_m.attr("shape")));
            }
            std::vector<Scene::Point> points(positions_m.size() / 3);
            for (std::size_t i = 0; i < points.size(); ++i) {
                std::copy_n(positions_m.data() + 3 * i, 3, points[i].begin());
            }
            const Configuration states = to_configuration(configuration);
            const std::vector<double> snrs_db =
                heeding_signals([&] { return coverage(trial, states, points); });
            return py::array_t<double>(shape_of(positions_m, 1), snrs_db.data());
        },
        arg("trial"),
        arg("configuration"),
        arg("positions_m"),
        "The SNR in dB that a configuration gives at each position in the trial's "
        "scene.");

    Value<Bearing> bearing(
        module,
        "Bearing",
        "A place from which a receiver would have read the powers that it did.");
    bearing.def_readonly("place", &Bearing::place, "Its distance is only a rough guide.")
        .def_readonly("error_deg",
                      &Bearing::error_deg,
                      "If this is the one, it is within this, 19 times in 20.")
        .def_readonly("probability",
                      &Bearing::probability,
                      "That it is the one, by the wave's curvature.")
        .def_readonly("mirror_image",
                      &Bearing::mirror_image,
                      "It is the mirror image of the likeliest.");
    Value<Location> location(module, "Location", "Where a run's receiver stood.");
    location
        .def_readonly(
            "bearings", &Location::bearings, "The likeliest first; never empty.")
        .def_readonly("warnings", &Location::warnings, "Why to trust them less.");
    module.def(
        "locate",
        [](const Geometry& geometry,
           const Result& result,
           const py::object& transmitter) {
            const Place from = to_place(transmitter, "the transmitter");
            return heeding_signals([&] { return locate(geometry, result, from); });
        },
        arg("geometry"),
        arg("result"),
        arg("transmitter"),
        "The receiver's direction, from the strongest wave of a Result of fit or "
        "adaptive.");
}

} // namespace

void bind_place(py::module& module)
{
    Value<Place> type(module,
                      "Place",
                      "Where an antenna stands, as seen from the surface's centre. "
                      "To someone who faces the "
                      "surface, x is to the right, y is up, and z is toward them.");
    type.def(py::init<double, double, double>(),
             arg("azimuth_deg"),
             arg("elevation_deg") = 0.0,
             py::arg_v("distance_m", Place().distance_m, "math.inf"),
             "Without a distance it is far away.");
    type.def_readonly("azimuth_deg", &Place::azimuth_deg, "From z toward x.")
        .def_readonly("elevation_deg", &Place::elevation_deg, "Toward y.")
        .def_readonly(
            "distance_m", &Place::distance_m, "Infinite for a direction alone.");
    module.def(
        "place_at",
        [](const py::object& position_m) { return to_place(position_m, "the antenna"); },
        arg("position_m"),
        "The Place at (x, y, z) in metres.");
}

void bind_geometry(py::module& module)
{
    bind_geometry_type(module);
    bind_steering(module);
    bind_where_it_goes(module);
}

} // namespace gr::irs
