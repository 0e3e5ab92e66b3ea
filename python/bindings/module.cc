// SPDX-License-Identifier: GPL-3.0-or-later

#include <pybind11/pybind11.h>

namespace py = pybind11;

namespace gr::irs {

// Each is defined in the file of its name, the scene with the simulation, and the place
// with the geometry.
void bind_own_method(py::module&);
void bind_result(py::module&);
void bind_search(py::module&);
void bind_scene(py::module&);
void bind_place(py::module&);
void bind_scenario(py::module&);
void bind_status(py::module&);
void bind_readings(py::module&);
void bind_simulation(py::module&);
void bind_surface(py::module&);
void bind_survey(py::module&);
void bind_report(py::module&);
void bind_files(py::module&);
void bind_defaults(py::module&);
void bind_geometry(py::module&);
void bind_loop_blocks(py::module&);
void bind_readings_blocks(py::module&);
void bind_sink_blocks(py::module&);
void bind_radio_blocks(py::module&);

} // namespace gr::irs

PYBIND11_MODULE(_core, module)
{
#if PYBIND11_VERSION_HEX < 0x020C0000
    // Before 2.12, pybind11 misreads the arrays of NumPy 2 without a word.
    const std::string numpy = py::str(py::module::import("numpy").attr("__version__"));
    if (std::stoi(numpy) >= 2) {
        throw py::import_error("this gr-irs was built for NumPy 1, and found NumPy " +
                               numpy +
                               "; install an older NumPy, or build gr-irs with "
                               "pybind11 2.12 or later");
    }
#endif
    // A type comes before the functions whose signatures name it.
    gr::irs::bind_own_method(module);
    gr::irs::bind_result(module);
    gr::irs::bind_search(module);
    gr::irs::bind_scene(module);
    gr::irs::bind_place(module);
    gr::irs::bind_scenario(module);
    gr::irs::bind_status(module);
    gr::irs::bind_readings(module);
    gr::irs::bind_simulation(module);
    gr::irs::bind_surface(module);
    gr::irs::bind_survey(module);
    gr::irs::bind_report(module);
    gr::irs::bind_files(module);
    gr::irs::bind_defaults(module);
    gr::irs::bind_geometry(module);

#ifdef IRS_WITH_BLOCKS
    // Only gnuradio.irs asks for these, so that gr_irs alone does not import GNU Radio.
    module.def("_bind_blocks", [](py::module blocks) {
        py::module::import("gnuradio.gr");
        gr::irs::bind_loop_blocks(blocks);
        gr::irs::bind_readings_blocks(blocks);
        gr::irs::bind_sink_blocks(blocks);
        gr::irs::bind_radio_blocks(blocks);
    });
#endif
}
