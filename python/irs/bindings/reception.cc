// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/irs/report.h>

namespace gr::irs {

void bind_reception(py::module& module)
{
    using Found = ReceptionReport;
    py::class_<Found>(
        module, "ReceptionReport", "What a live run has found out about its receiver.")
        .def_readonly("timing", &Found::timing, "measured, guard, radio or assumed.")
        .def_readonly("delay_s", &Found::delay_s)
        .def_readonly("delay_error_s", &Found::delay_error_s)
        .def_readonly("sureness", &Found::sureness)
        .def_readonly("clock_drift_ppm", &Found::clock_drift_ppm)
        .def_readonly("clock_drift_error_ppm", &Found::clock_drift_error_ppm)
        .def_readonly("losses", &Found::losses)
        .def_readonly("assumed", &Found::assumed)
        .def_readonly("tone_hz", &Found::tone_hz)
        .def_readonly("diagnosis", &Found::diagnosis)
        .def_readonly("advice", &Found::advice);
}

} // namespace gr::irs
