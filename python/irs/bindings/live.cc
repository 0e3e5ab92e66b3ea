// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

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
        .def("tone_hz",
             &radio_source::tone_hz,
             "The offset at which the tone is expected, if there is one.")
        .def("warmup_s",
             &radio_source::warmup_s,
             "How long the radio needs before the first probe.")
        .def(
            "granted", &radio_source::granted, "One line with the settings as read back.")
        .def("error", &radio_source::error, "Why the radio failed, or ''.")
        .def("usrp", &radio_source::usrp, "The motherboard's name, or ''.");
}

void bind_calibrator(py::module& module)
{
    Value<Calibration>(module, "Calibration", "How the power answers a switch.")
        .def_readonly(
            "contrast_db", &Calibration::contrast_db, "The height of the step in power.")
        .def_readonly("delay_s",
                      &Calibration::delay_s,
                      "The median time from a switch to half way through its step.")
        .def_readonly(
            "max_delay_s", &Calibration::max_delay_s, "The longest of those times.")
        .def_readonly("jitter_s", &Calibration::jitter_s, "Their standard deviation.")
        .def_readonly("settling_s",
                      &Calibration::settling_s,
                      "From half way until within 5 % of the step.")
        .def_readonly("early",
                      &Calibration::early,
                      "Steps that came before the sink's earliest bound.")
        .def_readonly("settle_s", &Calibration::settle_s, "To use in Timing.")
        .def_readonly("guard_s", &Calibration::guard_s, "To use in Timing.");
    Value<CalibratorStatus>(module, "CalibratorStatus", "Where a calibration stands.")
        .def_readonly("measured",
                      &CalibratorStatus::measured,
                      "Configurations and switches so far.")
        .def_readonly("total", &CalibratorStatus::total, "How many there will be.")
        .def_readonly("done", &CalibratorStatus::done, "True once it has ended well.")
        .def_readonly("error", &CalibratorStatus::error, "Why it cannot go on, or ''.")
        .def_readonly("calibration",
                      &CalibratorStatus::calibration,
                      "Once done, unless no step in power was seen.");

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
        .def("status", &calibrator::status, "Where the calibration stands.");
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
void construct_report(Value<Report>& type, const char* name, Make make)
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
    Value<LiveFigures>(module, "LiveFigures", "What only a live run knows.")
        .def_readonly(
            "gain_db", &LiveFigures::gain_db, "Measured, over the probes' mean power.")
        .def_readonly("drift_db",
                      &LiveFigures::drift_db,
                      "Power of the first probes at the end, over their power at first.")
        .def_readonly("voided",
                      &LiveFigures::voided,
                      "Windows that could not be trusted and were repeated.")
        .def_readonly("overflows", &LiveFigures::overflows, "Gaps in the sample stream.")
        .def_readonly(
            "clipped", &LiveFigures::clipped, "Measurements with clipped samples.")
        .def_readonly(
            "interrupted", &LiveFigures::interrupted, "The run was ended early.")
        .def_readonly("failed_check",
                      &LiveFigures::failed_check,
                      "The applied configuration measured far weaker than it should.")
        .def_readonly("reception",
                      &LiveFigures::reception,
                      "The receiver's delay, drift, tone and faults.");

    Value<Report> report(
        module, "Report", "What a result file holds; from a Result or a run's Status.");
    construct_report<Status>(report, "status", &report_of);
    construct_report<Result>(
        report, "result", [](const Result& result, int levels, const Setup& setup) {
            return Report{ result, levels, setup };
        });
    const auto of_setup = [&](const char* name, auto field, const char* doc) {
        report.def_property_readonly(
            name, [field](const Report& r) { return r.setup.*field; }, doc);
        report.restore(name, [field](Report& r, py::handle stored) {
            r.setup.*field = stored.cast<std::decay_t<decltype(r.setup.*field)>>();
        });
    };
    report
        .def_readonly(
            "result", &Report::result, "The best configuration, and how far to trust it.")
        .def_readonly(
            "levels", &Report::levels, "States per element; 0 if the file does not say.")
        .def_readonly("live", &Report::live, "None unless it comes from a run.")
        .def_readonly(
            "transmitter", &Report::transmitter, "The Place that steer() was given.")
        .def_readonly("receiver", &Report::receiver, "The Place that steer() was given.");
    of_setup("surface", &Setup::surface, "The description's name, or ''.");
    of_setup("group", &Setup::group, "How its elements were grouped, or ''.");
    of_setup("rows", &Setup::rows, "Of the grid; 0 if unknown.");
    of_setup("columns", &Setup::columns, "Of the grid; 0 if unknown.");
    of_setup("frequency_hz", &Setup::frequency_hz, "Of the carrier; 0 if unknown.");
    of_setup("note", &Setup::note, "The user's own text.");
    of_setup("pitch_m", &Setup::pitch_m, "Of the grid, across and down; 0 if unknown.");
    of_setup("bands_hz", &Setup::bands_hz, "With several bands, the middle of each.");
    of_setup("panel_columns",
             &Setup::panel_columns,
             "With several panels, the width of each.");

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
