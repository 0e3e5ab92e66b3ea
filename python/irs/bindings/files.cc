// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/irs/log_sink.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

using Path = std::filesystem::path;
using py::arg;

//! A column's name, or its number from 1; None is "".
std::string column_text(const py::object& column)
{
    return column.is_none() ? "" : py::str(column);
}

py::array_t<std::int64_t> configurations_of(const Log& log)
{
    const std::size_t elements =
        log.configurations.empty() ? 0 : log.configurations[0].size();
    py::array_t<std::int64_t> array({ log.configurations.size(), elements });
    std::int64_t* to = array.mutable_data();
    for (const Configuration& configuration : log.configurations) {
        to = std::copy(configuration.begin(), configuration.end(), to);
    }
    return array;
}

//! A Log whose arrays are made once, so that indexing them in a loop stays cheap.
struct LogArrays {
    explicit LogArrays(const Log& log)
        : configurations(configurations_of(log)),
          powers(to_array(log.powers)),
          states(to_array(log.states)),
          levels(log.levels),
          notes(log.notes)
    {
    }

    py::array configurations;
    py::array powers;
    py::array states;
    int levels;
    std::vector<std::string> notes;
};

//! Reads while other threads run, and says what was understood, as the command does.
template <typename Read>
LogArrays announced(const Read& read)
{
    Log log;
    {
        const py::gil_scoped_release released;
        log = read();
    }
    for (const std::string& note : log.notes) {
        py::print(note, arg("file") = py::module::import("sys").attr("stderr"));
    }
    return LogArrays(log);
}

void bind_reading(py::module& module)
{
    py::class_<LogArrays>(module, "Log", "A log or a codebook, as NumPy arrays.")
        .def_readonly("configurations",
                      &LogArrays::configurations,
                      "State indices, a row per probe.")
        .def_readonly("powers", &LogArrays::powers, "Linear; empty for a codebook.")
        .def_readonly("levels", &LogArrays::levels)
        .def_readonly("states",
                      &LogArrays::states,
                      "Each state's response, if the file gives them.")
        .def_readonly(
            "notes", &LogArrays::notes, "What was understood, and what was left out.");

    module.def(
        "read_log",
        [](const Path& path,
           int elements,
           int levels,
           const std::optional<Path>& codebook,
           std::optional<int> first_row,
           const py::object& state_columns,
           const std::string& coding,
           const py::object& power_column,
           const std::string& unit,
           const py::dict& where,
           const std::vector<py::object>& ignore) {
            ReadOptions options = { elements,
                                    levels,
                                    codebook.value_or(""),
                                    first_row,
                                    column_text(state_columns),
                                    coding,
                                    column_text(power_column),
                                    unit };
            for (const auto& [column, value] : where) {
                options.where.push_back(py::str("{}={}").format(column, value));
            }
            for (const py::object& column : ignore) {
                options.ignore.push_back(column_text(column));
            }
            return announced([&] { return read_log(path, options); });
        },
        arg("path"),
        py::kw_only(),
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
            return announced([&] { return read_codebook(path, options); });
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

void bind_log_sink(py::module& module)
{
    py::class_<log_sink, gr::block, gr::basic_block, std::shared_ptr<log_sink>>(
        module, "log_sink", "Appends each measurement to a CSV log.")
        .def(py::init([](const Path& path,
                         const SearchSettings& search,
                         const std::string& if_exists,
                         const std::string& surface,
                         const std::string& group,
                         int rows,
                         int columns,
                         double frequency_hz,
                         const std::string& note) {
                 return log_sink::make(
                     path,
                     search,
                     { surface, group, rows, columns, frequency_hz, note },
                     if_exists_from(if_exists));
             }),
             arg("path"),
             arg("search"),
             py::kw_only(),
             arg("if_exists") = "refuse",
             arg("surface") = "",
             arg("group") = "",
             arg("rows") = 0,
             arg("columns") = 0,
             arg("frequency_hz") = 0.0,
             arg("note") = "")
        .def("earlier", [](const log_sink& sink) { return LogArrays(sink.earlier()); })
        .def("path", &log_sink::path)
        .def("error", &log_sink::error)
        .def("dropped", &log_sink::dropped);
}

} // namespace

void bind_files(py::module& module)
{
    bind_reading(module);
    bind_log_sink(module);
}

} // namespace gr::irs
