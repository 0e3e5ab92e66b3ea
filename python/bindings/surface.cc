// SPDX-License-Identifier: GPL-3.0-or-later

#include "ports.h"
#include "values.h"

#include <gnuradio/irs/surface_driver.h>

namespace gr::irs {
namespace {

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

void bind_surface(py::module& module)
{
    bind_description(module);
    bind_driver(module);
}

} // namespace gr::irs
