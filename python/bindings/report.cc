// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"


#include <gnuradio/irs/report.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

using Path = std::filesystem::path;
using Text = const std::string&;
using py::arg;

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

} // namespace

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

} // namespace gr::irs
