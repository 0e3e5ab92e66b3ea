// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

#include <gnuradio/irs/gpio_sink.h>
#include <gnuradio/irs/port_sink.h>
#include <gnuradio/irs/result_source.h>
#include <gnuradio/irs/serial_sink.h>
#include <gnuradio/irs/surface_driver.h>
#include <gnuradio/irs/tcp_sink.h>
#include <gnuradio/irs/usrp_gpio_sink.h>

namespace gr::irs {
namespace {

template <typename Block>
using SinkClass = py::class_<Block, surface_sink, std::shared_ptr<Block>>;

std::string to_path(const py::object& name)
{
    return py::bytes(py::module::import("os").attr("fsencode")(name));
}

//! One port, or a sequence with one for each panel.
std::vector<std::string> to_ports(const py::object& ports)
{
    if (!py::isinstance<py::list>(ports) && !py::isinstance<py::tuple>(ports)) {
        return { to_path(ports) };
    }
    std::vector<std::string> names;
    for (const py::handle port : ports) {
        names.push_back(to_path(py::reinterpret_borrow<py::object>(port)));
    }
    return names;
}

//! A SurfaceDriver that can be closed before Python gets round to destroying it.
struct ClosableDriver {
    std::shared_ptr<SurfaceDriver> driver;

    template <void (SurfaceDriver::*action)(const Configuration&)>
    void call(const Numbers& states)
    {
        if (!driver) {
            throw py::value_error("the driver is closed");
        }
        const Configuration configuration = to_configuration(states);
        const std::shared_ptr<SurfaceDriver> held = driver;
        const py::gil_scoped_release released;
        (*held.*action)(configuration);
    }

    void close()
    {
        std::shared_ptr<SurfaceDriver> last = std::move(driver);
        const py::gil_scoped_release released;
        last.reset();
    }
};

void bind_driver(py::module& module)
{
    using Self = ClosableDriver;
    py::class_<Self>(module, "SurfaceDriver", "Sets configurations, with no flowgraph.")
        .def(py::init([](const SurfaceDescription& surface, const py::object& ports) {
                 return Self{ std::make_shared<SurfaceDriver>(surface, to_ports(ports)) };
             }),
             py::arg("surface"),
             py::arg("ports"))
        .def("set",
             &Self::call<&SurfaceDriver::set>,
             py::arg("configuration"),
             "Returns once the surface holds it and has settled.")
        .def("leave",
             &Self::call<&SurfaceDriver::leave>,
             py::arg("configuration"),
             "As set(), for a configuration that is to stay.")
        .def("close", &Self::close, "Frees the ports.")
        .def("__enter__", [](const py::object& self) { return self; })
        .def("__exit__", [](Self& self, const py::args&) { self.close(); });

    Value<BoardCheck>(module, "BoardCheck", "What check_board() found.")
        .def_readonly("transcript",
                      &BoardCheck::transcript,
                      "The bytes each way and their times, a line each.")
        .def_readonly("problems",
                      &BoardCheck::problems,
                      "Where the board and its description disagree.")
        .def_readonly("summary",
                      &BoardCheck::summary,
                      "What was, and what could not be, confirmed.");
    module.def("check_board",
               &check_board,
               py::arg("board"),
               py::arg("port"),
               py::call_guard<py::gil_scoped_release>(),
               "Tries a description on its board, with no radio.");
}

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
                 return Self(to_path(name), elements, levels, group);
             }),
             py::arg("name"),
             py::arg("elements") = 0,
             py::arg("levels") = 0,
             py::arg("group") = "")
        .def_static("side_by_side",
                    &Self::side_by_side,
                    py::arg("panels"),
                    "Several boards, from the left, as one surface.")
        .def("complete",
             &Self::complete,
             py::arg("search"),
             "The settings, with all that the description knows filled in.")
        .def(
            "load",
            [](const Self& self, const py::object& path) {
                return to_array(self.load(to_path(path)));
            },
            py::arg("result_path"),
            "The configuration of a saved result.")
        .def_property_readonly(
            "elements", &Self::elements, "To be searched: one per group.")
        .def_property_readonly("rows", &Self::rows, "Of the grid of groups.")
        .def_property_readonly("columns", &Self::columns, "Of the grid of groups.")
        .def_property_readonly("levels", &Self::levels, "States per element.")
        .def_property_readonly("states", &Self::states, "Empty unless measured.")
        .def_property_readonly(
            "settle_s", &Self::settle_s, "How long the surface needs after a switch.")
        .def_property_readonly("stores_patterns",
                               &Self::stores_patterns,
                               "True if it can only select stored patterns.")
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
    bind_driver(module);

    py::class_<result_source, gr::block, gr::basic_block, std::shared_ptr<result_source>>(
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
