// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/block_class.h"
#include "log_arrays.h"
#include "ports.h"

#include <gnuradio/irs/gpio_sink.h>
#include <gnuradio/irs/log_sink.h>
#include <gnuradio/irs/port_sink.h>
#include <gnuradio/irs/result_source.h>
#include <gnuradio/irs/serial_sink.h>
#include <gnuradio/irs/tcp_sink.h>
#include <gnuradio/irs/usrp_gpio_sink.h>
#include <pybind11/stl/filesystem.h>

namespace gr::irs {
namespace {

template <typename Block>
using SinkClass = py::class_<Block, surface_sink, std::shared_ptr<Block>>;

void bind_log_sink(py::module& module)
{
    BlockClass<log_sink, gr::block>(
        module, "log_sink", "Appends each measurement to a CSV log.")
        .def(py::init([](const std::filesystem::path& path,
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
             py::arg("path"),
             py::arg("search"),
             py::kw_only(),
             py::arg("if_exists") = "refuse",
             py::arg("surface") = "",
             py::arg("group") = "",
             py::arg("rows") = 0,
             py::arg("columns") = 0,
             py::arg("frequency_hz") = 0.0,
             py::arg("note") = "")
        .def(
            "earlier",
            [](const log_sink& sink) { return LogArrays(sink.earlier()); },
            "What a resumed log held, to tell() before the start.")
        .def("path", &log_sink::path, "Of the current run's file.")
        .def("error", &log_sink::error, "Why the log is incomplete, or ''.")
        .def("dropped",
             &log_sink::dropped,
             "How many malformed messages or tags it ignored.");
}

} // namespace

void bind_sink_blocks(py::module& module)
{
    bind_log_sink(module);

    BlockClass<result_source, gr::block>(
        module, "result_source", "Sends one configuration until a sink has applied it.")
        .def(py::init([](const Numbers& states) {
                 return result_source::make(to_configuration(states));
             }),
             py::arg("configuration"))
        .def_static(
            "for_beams",
            [](const std::vector<Numbers>& beams, int selected) {
                std::vector<Configuration> configurations(beams.size());
                std::transform(
                    beams.begin(),
                    beams.end(),
                    configurations.begin(),
                    [](const Numbers& states) { return to_configuration(states); });
                return result_source::make_for_beams(configurations, selected);
            },
            py::arg("beams"),
            py::arg("selected") = 0,
            "Several configurations, numbered from 0, of which one is on the surface.")
        .def("select",
             &result_source::select,
             py::arg("beam"),
             "Puts the beam with this number on the surface.")
        .def("selected",
             &result_source::selected,
             "The number of the beam that is wanted.")
        .def("applied",
             &result_source::applied,
             "True once the sink has reported the configuration.")
        .def("error", &result_source::error, "The sink's, or ''.")
        .def("dropped",
             &result_source::dropped,
             "How many malformed messages or tags it ignored.");

    BlockClass<surface_sink, gr::block>(
        module, "surface_sink", "Takes probes on 'probe' and reports on 'applied'.")
        .def("dropped", &surface_sink::dropped, "How many messages it could not take.");

    SinkClass<serial_sink>(module, "serial_sink", "Drives a surface over a serial port.")
        .def(py::init(&serial_sink::make),
             py::arg("surface"),
             py::arg("port"),
             py::arg("baud") = 0);
    SinkClass<tcp_sink>(module, "tcp_sink", "Drives a surface over TCP.")
        .def(py::init(&tcp_sink::make),
             py::arg("surface"),
             py::arg("host"),
             py::arg("port"));
    SinkClass<port_sink>(
        module, "port_sink", "Drives a surface or panels over any ports.")
        .def(py::init([](const SurfaceDescription& surface, const py::object& ports) {
                 return port_sink::make(surface, to_ports(ports));
             }),
             py::arg("surface"),
             py::arg("ports"));
    SinkClass<gpio_sink>(module, "gpio_sink", "Drives a surface on a Linux gpiochip.")
        .def(py::init(&gpio_sink::make), py::arg("surface"), py::arg("chip"));
    SinkClass<usrp_gpio_sink>(
        module, "usrp_gpio_sink", "Drives a surface on a USRP's GPIO pins.")
        .def(py::init(&usrp_gpio_sink::make),
             py::arg("surface"),
             py::arg("radio") = "b2xx",
             py::arg("bank") = "");
}

} // namespace gr::irs
