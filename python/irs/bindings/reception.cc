// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

#include <gnuradio/irs/report.h>

namespace gr::irs {

void bind_reception(py::module& module)
{
    using Found = ReceptionReport;
    Value<Found>(
        module, "ReceptionReport", "What a live run has found out about its receiver.")
        .def_readonly("timing", &Found::timing, "measured, guard, radio or assumed.")
        .def_readonly("delay_s",
                      &Found::delay_s,
                      "The shortest time from a switch to its samples, if measured.")
        .def_readonly("delay_error_s",
                      &Found::delay_error_s,
                      "The delay is within this either way.")
        .def_readonly("sureness",
                      &Found::sureness,
                      "The probability that the delay is not whole probes off.")
        .def_readonly("clock_drift_ppm",
                      &Found::clock_drift_ppm,
                      "By how much the radio's clock is slower than the host's.")
        .def_readonly("clock_drift_error_ppm",
                      &Found::clock_drift_error_ppm,
                      "The drift is about within this.")
        .def_readonly("losses", &Found::losses, "Of samples, that no tag told of.")
        .def_readonly(
            "assumed", &Found::assumed, "Probes that were placed by an assumed delay.")
        .def_readonly("tone_hz", &Found::tone_hz, "Where the tone was last found.")
        .def_readonly(
            "packet_share",
            &Found::packet_share,
            "Of the time that ours are on the air, if the signal comes in packets.")
        .def_readonly("packets_per_s", &Found::packets_per_s, "How many of those come.")
        .def_readonly("diagnosis",
                      &Found::diagnosis,
                      "What would keep this receiver from showing a beam, or ''.")
        .def_readonly(
            "advice", &Found::advice, "The same in sentences, with what to try.");
}

} // namespace gr::irs
