// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/irs/gpio_sink.h>
#include <gnuradio/irs/serial_sink.h>
#include <gnuradio/irs/tcp_sink.h>
#include <gnuradio/irs/usrp_gpio_sink.h>

namespace gr::irs {
namespace {

template <typename Block>
using SinkClass = py::class_<Block, surface_sink, std::shared_ptr<Block>>;

void bind_description(py::module& module)
{
    using Self = SurfaceDescription;
    py::class_<Self>(
        module,
        "SurfaceDescription",
        "A physical surface, from a shipped name or the path of a YAML file.")
        .def(py::init([](const py::object& name,
                         int elements,
                         int levels,
                         const std::string& group) {
                 const py::bytes path = py::module::import("os").attr("fsencode")(name);
                 return Self(path, elements, levels, group);
             }),
             py::arg("name"),
             py::arg("elements") = 0,
             py::arg("levels") = 0,
             py::arg("group") = "")
        .def_property_readonly(
            "elements", &Self::elements, "To be searched: one per group.")
        .def_property_readonly("rows", &Self::rows)
        .def_property_readonly("columns", &Self::columns)
        .def_property_readonly("levels", &Self::levels)
        .def_property_readonly("states", &Self::states, "Empty unless measured.")
        .def_property_readonly("settle_s", &Self::settle_s)
        .def_property_readonly("stores_patterns", &Self::stores_patterns)
        .def(
            "expand",
            [](const Self& self, const Numbers& states) {
                return to_array(self.expand(to_configuration(states)));
            },
            py::arg("configuration"),
            "One state per physical element, from one per group.")
        .def("__repr__", [](const Self& self) {
            return py::str("<SurfaceDescription of {} x {} with {} levels>")
                .format(self.rows(), self.columns(), self.levels());
        });
}

} // namespace

void bind_sinks(py::module& module)
{
    bind_description(module);

    py::class_<surface_sink, gr::block, gr::basic_block, std::shared_ptr<surface_sink>>(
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
