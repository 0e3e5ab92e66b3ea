// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/defaults.h>
#include <gnuradio/irs/radio_source.h>
#include <gnuradio/irs/report.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

using Figure = std::optional<double>;
using Path = std::filesystem::path;
using Text = const std::string&;
using py::arg;

template <typename Block>
using HierClass =
    py::class_<Block, gr::hier_block2, gr::basic_block, std::shared_ptr<Block>>;

void bind_radio_source(py::module& module)
{
    HierClass<radio_source>(module, "radio_source", "Any receiver, set up for measuring.")
        .def(py::init([](Text source,
                         double rate_hz,
                         Figure frequency_hz,
                         Figure gain_db,
                         Text antenna,
                         double lo_offset_hz,
                         Figure tone_hz,
                         bool transmit,
                         Figure transmit_gain_db,
                         Text transmit_antenna,
                         bool zmq_tags,
                         Text clock_source,
                         Text time_source,
                         Text stream_args,
                         bool gpio,
                         const std::vector<int>& channels,
                         int bands,
                         bool place_tone) {
                 return radio_source::make({ source,
                                             rate_hz,
                                             frequency_hz,
                                             gain_db,
                                             antenna,
                                             lo_offset_hz,
                                             tone_hz,
                                             transmit,
                                             transmit_gain_db,
                                             transmit_antenna,
                                             zmq_tags,
                                             clock_source,
                                             time_source,
                                             stream_args,
                                             gpio,
                                             channels,
                                             bands,
                                             place_tone });
             }),
             arg("source"),
             arg("rate_hz"),
             arg("frequency_hz") = py::none(),
             py::kw_only(),
             arg("gain_db") = py::none(),
             arg("antenna") = "",
             arg("lo_offset_hz") = 0.0,
             arg("tone_hz") = py::none(),
             arg("transmit") = false,
             arg("transmit_gain_db") = py::none(),
             arg("transmit_antenna") = "",
             arg("zmq_tags") = false,
             arg("clock_source") = "",
             arg("time_source") = "",
             arg("stream_args") = "",
             arg("gpio") = false,
             arg("channels") = py::list(),
             arg("bands") = 1,
             arg("place_tone") = false)
        .def("rate_hz", &radio_source::rate_hz, "As the radio granted it.")
        .def("tone_hz", &radio_source::tone_hz)
        .def("warmup_s", &radio_source::warmup_s)
        .def(
            "granted", &radio_source::granted, "One line with the settings as read back.")
        .def("error", &radio_source::error, "Why the radio failed, or ''.")
        .def("usrp", &radio_source::usrp, "The motherboard's name, or ''.");
}

void bind_calibrator(py::module& module)
{
    py::class_<Calibration>(module, "Calibration", "How the power answers a switch.")
        .def_readonly("contrast_db", &Calibration::contrast_db)
        .def_readonly("delay_s", &Calibration::delay_s)
        .def_readonly("max_delay_s", &Calibration::max_delay_s)
        .def_readonly("jitter_s", &Calibration::jitter_s)
        .def_readonly("settling_s", &Calibration::settling_s)
        .def_readonly("early", &Calibration::early)
        .def_readonly("settle_s", &Calibration::settle_s, "To use in Timing.")
        .def_readonly("guard_s", &Calibration::guard_s, "To use in Timing.");
    py::class_<CalibratorStatus>(
        module, "CalibratorStatus", "Where a calibration stands.")
        .def_readonly("measured", &CalibratorStatus::measured)
        .def_readonly("total", &CalibratorStatus::total)
        .def_readonly("done", &CalibratorStatus::done)
        .def_readonly("error", &CalibratorStatus::error)
        .def_readonly("calibration", &CalibratorStatus::calibration);

    const CalibratorSettings defaults;
    HierClass<calibrator>(module, "calibrator", "Measures a bench's delay and settling.")
        .def(py::init([](int elements,
                         int levels,
                         double rate_hz,
                         Figure tone_hz,
                         int switches,
                         double hold_s,
                         double tone_search_hz) {
                 return calibrator::make({ elements,
                                           levels,
                                           rate_hz,
                                           tone_hz,
                                           switches,
                                           hold_s,
                                           tone_search_hz });
             }),
             arg("elements"),
             arg("levels"),
             arg("rate_hz"),
             py::kw_only(),
             arg("tone_hz") = py::none(),
             arg("switches") = defaults.switches,
             arg("hold_s") = defaults.hold_s,
             arg("tone_search_hz") = defaults.tone_search_hz)
        .def("status", &calibrator::status);
}

void bind_defaults(py::module& module)
{
    module.def(
        "with_defaults",
        [](const SearchSettings& settings,
           const std::optional<SurfaceDescription>& surface) {
            return surface ? with_defaults(settings, *surface) : with_defaults(settings);
        },
        arg("settings"),
        arg("surface") = py::none(),
        "Chooses a method of '' and probes of 0 as `gr_irs run` does, and takes the "
        "size, "
        "grid and states of `surface`.");
    module.def("default_tone_search_hz",
               &default_tone_search_hz,
               arg("frequency_hz"),
               "How far two cheap crystals can move a tone at that frequency.");
    module.def("default_settle_s",
               &default_settle_s,
               arg("surface"),
               arg("rate_hz"),
               "The settling time of the surface and the receiver's filters.");
    module.def("default_warmup_s",
               &default_warmup_s,
               arg("rate_hz"),
               "The warm-up of a radio that has just been started.");
}

template <typename Outcome, typename Make>
void construct_report(py::class_<Report>& type, const char* name, Make make)
{
    type.def(py::init([make](const Outcome& outcome,
                             int levels,
                             Text surface,
                             Text group,
                             int rows,
                             int columns,
                             double frequency_hz,
                             Text note,
                             std::array<double, 2> pitch_m,
                             const std::vector<double>& bands_hz,
                             const std::vector<int>& panel_columns) {
                 return make(outcome,
                             levels,
                             Setup{ surface,
                                    group,
                                    rows,
                                    columns,
                                    frequency_hz,
                                    note,
                                    pitch_m,
                                    bands_hz,
                                    panel_columns });
             }),
             arg(name),
             arg("levels"),
             py::kw_only(),
             arg("surface") = "",
             arg("group") = "",
             arg("rows") = 0,
             arg("columns") = 0,
             arg("frequency_hz") = 0.0,
             arg("note") = "",
             arg("pitch_m") = py::make_tuple(0.0, 0.0),
             arg("bands_hz") = py::list(),
             arg("panel_columns") = py::list());
}

void bind_report(py::module& module)
{
    py::class_<LiveFigures>(module, "LiveFigures", "What only a live run knows.")
        .def_readonly("gain_db", &LiveFigures::gain_db)
        .def_readonly("drift_db", &LiveFigures::drift_db)
        .def_readonly("voided", &LiveFigures::voided)
        .def_readonly("overflows", &LiveFigures::overflows)
        .def_readonly("clipped", &LiveFigures::clipped)
        .def_readonly("interrupted", &LiveFigures::interrupted)
        .def_readonly("failed_check", &LiveFigures::failed_check)
        .def_readonly("reception", &LiveFigures::reception);

    py::class_<Report> report(
        module, "Report", "What a result file holds; from a Result or a run's Status.");
    construct_report<Status>(report, "status", &report_of);
    construct_report<Result>(
        report, "result", [](const Result& result, int levels, const Setup& setup) {
            return Report{ result, levels, setup };
        });
    const auto of_setup = [&](const char* name, auto field) {
        report.def_property_readonly(name,
                                     [field](const Report& r) { return r.setup.*field; });
    };
    report.def_readonly("result", &Report::result)
        .def_readonly("levels", &Report::levels)
        .def_readonly("live", &Report::live);
    of_setup("surface", &Setup::surface);
    of_setup("group", &Setup::group);
    of_setup("rows", &Setup::rows);
    of_setup("columns", &Setup::columns);
    of_setup("frequency_hz", &Setup::frequency_hz);
    of_setup("note", &Setup::note);
    of_setup("pitch_m", &Setup::pitch_m);
    of_setup("bands_hz", &Setup::bands_hz);
    of_setup("panel_columns", &Setup::panel_columns);

    module.def(
        "save_report",
        [](const Path& path, const Report& saved, bool overwrite) {
            save_report(path, saved, overwrite);
        },
        arg("path"),
        arg("report"),
        py::kw_only(),
        arg("overwrite") = false,
        "Writes a result file, for `gr_irs apply` and `plot`.");
    module.def(
        "read_report",
        [](const Path& path) { return read_report(path); },
        arg("path"),
        "Reads a result file of any release.");
    module.def(
        "replay",
        [](const Path& path) { return replay(path); },
        arg("path"),
        py::call_guard<py::gil_scoped_release>(),
        "Runs a beamformer's recording through the timing rule and the search again.");
}

} // namespace

void bind_live(py::module& module)
{
    bind_radio_source(module);
    bind_calibrator(module);
    bind_defaults(module);
    bind_report(module);
}

} // namespace gr::irs
