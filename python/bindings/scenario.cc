// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

#include <gnuradio/irs/scenario.h>

namespace gr::irs {

void bind_scenario(py::module& module)
{
    using Position = std::array<double, 3>;
    using py::arg;
    const Scenario scenario;
    Value<Scenario>(
        module, "Scenario", "Where the radios and the surface stand in a simulation.")
        .def(py::init<double,
                      Position,
                      Position,
                      Position,
                      double,
                      double,
                      double,
                      double,
                      bool>(),
             py::kw_only(),
             arg("frequency_hz") = scenario.frequency_hz,
             arg("transmitter_m") = scenario.transmitter_m,
             arg("surface_m") = scenario.surface_m,
             arg("receiver_m") = scenario.receiver_m,
             arg("direct_exponent") = scenario.direct_exponent,
             arg("hop_exponent") = scenario.hop_exponent,
             arg("transmit_dbm") = scenario.transmit_dbm,
             arg("noise_dbm") = scenario.noise_dbm,
             arg("direct") = scenario.direct)
        .def_readonly("frequency_hz", &Scenario::frequency_hz, "Of the carrier.")
        .def_readonly("transmitter_m", &Scenario::transmitter_m, "Its x, y and z.")
        .def_readonly("surface_m", &Scenario::surface_m, "Its x, y and z.")
        .def_readonly("receiver_m", &Scenario::receiver_m, "Its x, y and z.")
        .def_readonly("direct_exponent",
                      &Scenario::direct_exponent,
                      "The path loss exponent of the direct path.")
        .def_readonly("hop_exponent",
                      &Scenario::hop_exponent,
                      "That of each hop, to and from the surface.")
        .def_readonly("transmit_dbm", &Scenario::transmit_dbm, "The transmitter's power.")
        .def_readonly("noise_dbm", &Scenario::noise_dbm, "The receiver's noise power.")
        .def_readonly("direct", &Scenario::direct, "False blocks the direct path.");
}

} // namespace gr::irs
