// SPDX-License-Identifier: GPL-3.0-or-later

#include <pybind11/pybind11.h>

namespace gr::irs {

// Each is defined in the file of its name, the scene with the simulation, and the place
// with the geometry.
void bind_own_method(pybind11::module&);
void bind_result(pybind11::module&);
void bind_search(pybind11::module&);
void bind_scene(pybind11::module&);
void bind_blocks(pybind11::module&);
void bind_simulation(pybind11::module&);
void bind_sinks(pybind11::module&);
void bind_survey(pybind11::module&);
void bind_files(pybind11::module&);
void bind_live(pybind11::module&);
void bind_readings(pybind11::module&);
void bind_reception(pybind11::module&);
void bind_place(pybind11::module&);
void bind_geometry(pybind11::module&);

} // namespace gr::irs

PYBIND11_MODULE(irs_python, module)
{
    // The blocks' base classes are bound there.
    pybind11::module::import("gnuradio.gr");
    gr::irs::bind_own_method(module);
    gr::irs::bind_result(module);
    gr::irs::bind_search(module);
    gr::irs::bind_scene(module);
    gr::irs::bind_place(module);
    gr::irs::bind_reception(module);
    gr::irs::bind_blocks(module);
    gr::irs::bind_readings(module);
    gr::irs::bind_simulation(module);
    gr::irs::bind_sinks(module);
    gr::irs::bind_survey(module);
    gr::irs::bind_files(module);
    gr::irs::bind_live(module);
    gr::irs::bind_geometry(module);
}
