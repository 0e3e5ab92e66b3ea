// SPDX-License-Identifier: GPL-3.0-or-later

#include "log_arrays.h"
#include "values.h"

#include <gnuradio/irs/estimate.h>
#include <gnuradio/irs/report.h>
#include <gnuradio/irs/survey.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

using Path = std::filesystem::path;
using py::arg;

//! A column's name, its number from 1, or a list of those; None is "".
std::string column_text(const py::object& column)
{
    if (!py::isinstance<py::list>(column) && !py::isinstance<py::tuple>(column)) {
        return column.is_none() ? "" : py::str(column);
    }
    std::string list;
    for (const py::handle one : column) {
        list += (list.empty() ? "" : ",") + std::string(py::str(one));
    }
    return list;
}

//! Reads while other threads run, and says what was understood, as the command does.
template <typename Read>
auto announced(const Read& read)
{
    decltype(read()) found;
    {
        const py::gil_scoped_release released;
        found = read();
    }
    for (const std::string& note : found.notes) {
        py::print(note, arg("file") = py::module::import("sys").attr("stderr"));
    }
    return found;
}

ReadOptions read_options(int elements,
                         int levels,
                         const std::optional<Path>& codebook,
                         std::optional<int> first_row,
                         const py::object& state_columns,
                         const std::string& coding,
                         const py::object& power_column,
                         const std::string& unit,
                         const py::dict& where,
                         const std::vector<py::object>& ignore,
                         int bands,
                         const py::object& receiver_column,
                         const py::object& band_column)
{
    ReadOptions options = { elements,
                            levels,
                            codebook.value_or(""),
                            first_row,
                            column_text(state_columns),
                            coding,
                            column_text(power_column),
                            unit };
    options.bands = bands;
    options.receiver_column = column_text(receiver_column);
    options.band_column = column_text(band_column);
    for (const auto& [column, value] : where) {
        options.where.push_back(py::str("{}={}").format(column, value));
    }
    for (const py::object& column : ignore) {
        options.ignore.push_back(column_text(column));
    }
    return options;
}

//! Defines a function of a path, of the keywords that `own` names, and of those of
//! read_options(). `call` takes the last as one ReadOptions, after the path.
template <typename Returned, typename... Own, typename... Reading, typename... Extra>
void define_reader(py::module& module,
                   const char* name,
                   Returned (*call)(const Path&, const ReadOptions&, Own...),
                   ReadOptions (*options)(Reading...),
                   const char* help,
                   const Extra&... own)
{
    module.def(
        name,
        [=](const Path& path, Own... values, Reading... reading) {
            return call(path, options(reading...), values...);
        },
        arg("path"),
        py::kw_only(),
        own...,
        arg("elements") = 0,
        arg("levels") = 0,
        arg("codebook") = py::none(),
        arg("first_row") = py::none(),
        arg("state_columns") = py::none(),
        arg("coding") = "",
        arg("power_column") = py::none(),
        arg("unit") = "",
        arg("where") = py::dict(),
        arg("ignore") = py::list(),
        arg("bands") = 0,
        arg("receiver_column") = py::none(),
        arg("band_column") = py::none(),
        help);
}

LogArrays read_arrays(const Path& path, const ReadOptions& options)
{
    return LogArrays(announced([&] { return read_log(path, options); }));
}

std::vector<Estimate> estimate_parts(const Path& path,
                                     const ReadOptions& reading,
                                     const py::object& each,
                                     const std::string& method,
                                     bool learn_states,
                                     const std::optional<Path>& surface,
                                     const std::string& group,
                                     int columns,
                                     bool waves,
                                     const std::string& objective,
                                     const std::vector<int>& nulls,
                                     const std::vector<double>& offsets_db,
                                     const std::vector<double>& weights,
                                     const std::optional<Lag>& lag)
{
    EstimateOptions options = {
        reading,    {},      method, learn_states, surface.value_or(""),
        group,      columns, waves,  objective,    nulls,
        offsets_db, weights, lag
    };
    if (py::isinstance<py::list>(each) || py::isinstance<py::tuple>(each)) {
        for (const py::handle column : each) {
            options.each.push_back(py::str(column));
        }
    } else if (!each.is_none()) {
        options.each.push_back(column_text(each));
    }
    return announced([&] { return estimate_log(path, options); }).parts;
}

void bind_estimate(py::module& module)
{
    Value<Estimate>(module, "Estimate", "The result for a log, or for a part of it.")
        .def_readonly("result",
                      &Estimate::result,
                      "The best configuration, and how far to trust it.")
        .def_readonly("levels", &Estimate::levels, "States per element.")
        .def_property_readonly(
            "where",
            [](const Estimate& estimate) {
                py::dict where;
                for (const auto& [column, value] : estimate.where) {
                    where[py::str(column)] = value;
                }
                return where;
            },
            "The value of each column of `each`, as the keyword `where` takes it.")
        .restore("where",
                 [](Estimate& estimate, py::handle where) {
                     for (const auto& [column, value] : where.cast<py::dict>()) {
                         estimate.where.emplace_back(py::str(column), py::str(value));
                     }
                 })
        .def_readonly(
            "as_written",
            &Estimate::as_written,
            "The configuration as the log writes states; empty if by their indices.")
        .def_readonly("best_line",
                      &Estimate::best_line,
                      "The line of the file, from 1, that holds the best row.")
        .def_readonly("best_place",
                      &Estimate::best_place,
                      "Where the best row is: 'line 17', 'row 17' or 'file 5.csv'.")
        .def_readonly(
            "pattern_numbers",
            &Estimate::pattern_numbers,
            "The configuration's number in the log, for each panel, if it has one.")
        .def_property_readonly(
            "report",
            [](const Estimate& estimate) {
                return Report{ estimate.result, estimate.levels, estimate.setup };
            },
            "The result with its set-up, for save_report().")
        .restore("report", [](Estimate& estimate, py::handle report) {
            estimate.setup = report.cast<Report>().setup;
        });

    define_reader(
        module,
        "estimate_log",
        &estimate_parts,
        &read_options,
        "Does what `gr_irs estimate` does, with its flags as keywords. Returns "
        "a list of one Estimate, or of one for each value of the columns `each`.",
        arg("each") = py::none(),
        arg("method") = "",
        arg("learn_states") = false,
        arg("surface") = py::none(),
        arg("group") = "",
        arg("columns") = 0,
        arg("waves") = true,
        arg("objective") = "",
        arg("nulls") = py::list(),
        arg("offsets_db") = py::list(),
        arg("weights") = py::list(),
        arg("lag") = py::none());
}

BoardSurvey survey_board(const Path& path,
                         const ReadOptions& reading,
                         const std::optional<Path>& surface,
                         const std::string& group,
                         int columns,
                         const std::optional<Lag>& lag)
{
    const SurveyOptions options = { reading, surface.value_or(""), group, columns, lag };
    return announced([&] { return survey_log(path, options); });
}

void bind_survey_log(py::module& module)
{
    define_reader(module,
                  "survey_log",
                  &survey_board,
                  &read_options,
                  "Does what `gr_irs survey` does, with its flags as keywords.",
                  arg("surface") = py::none(),
                  arg("group") = "",
                  arg("columns") = 0,
                  arg("lag") = py::none());
}

void bind_reading(py::module& module)
{
    Value<LogArrays>(module, "Log", "A log or a codebook, as NumPy arrays.")
        .def_readonly("configurations",
                      &LogArrays::configurations,
                      "State indices, a row per probe.")
        .def_readonly(
            "powers",
            &LogArrays::powers,
            "Linear; empty for a codebook. Several are by probe, receiver and band.")
        .def_readonly(
            "receivers", &LogArrays::receivers, "How many the powers come from.")
        .def_readonly("bands", &LogArrays::bands, "Of each receiver.")
        .def_readonly("levels", &LogArrays::levels, "States per element.")
        .def_readonly("state_values",
                      &LogArrays::state_values,
                      "How the file writes each state; empty if as its index.")
        .def_readonly(
            "learn_states",
            &LogArrays::learn_states,
            "Whether a search must learn the states' responses, as for voltages.")
        .def_readonly("stored_patterns",
                      &LogArrays::stored_patterns,
                      "Whether the states only stand for the numbers of stored patterns.")
        .def_readonly("states",
                      &LogArrays::states,
                      "Each state's response, if the file gives them.")
        .def_readonly(
            "notes", &LogArrays::notes, "What was understood, and what was left out.");

    define_reader(
        module,
        "read_log",
        &read_arrays,
        &read_options,
        "Reads a log in any layout. The options are the flags of `gr_irs estimate`.");

    module.def(
        "read_codebook",
        [](const Path& path,
           int elements,
           int levels,
           const py::object& state_columns,
           const std::string& coding) {
            const ReadOptions options = {
                elements, levels, "", {}, column_text(state_columns), coding
            };
            return LogArrays(announced([&] { return read_codebook(path, options); }));
        },
        arg("path"),
        py::kw_only(),
        arg("elements") = 0,
        arg("levels") = 0,
        arg("state_columns") = py::none(),
        arg("coding") = "",
        "Reads a file of configurations; its `configurations` serve as a Search's "
        "codebook.");
}

} // namespace

void bind_files(py::module& module)
{
    bind_reading(module);
    bind_estimate(module);
    bind_survey_log(module);
}

} // namespace gr::irs
