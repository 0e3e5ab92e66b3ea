// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/block_class.h"
#include "values.h"

#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/radio_source.h>

namespace gr::irs {
namespace {

using Figure = std::optional<double>;
using Text = const std::string&;
using py::arg;

void bind_radio_source(py::module& module)
{
    BlockClass<radio_source, gr::hier_block2>(
        module, "radio_source", "Any receiver, set up for measuring.")
        .def(py::init([](Text source,
                         double rate_hz,
                         Figure frequency_hz,
                         Figure gain_db,
                         Text antenna,
                         double lo_offset_hz,
                         Figure tone_hz,
                         bool transmit,
                         Figure transmit_gain_db,
                         Text transmit_antenna,
                         bool zmq_tags,
                         Text clock_source,
                         Text time_source,
                         Text stream_args,
                         bool gpio,
                         const std::vector<int>& channels,
                         int bands,
                         bool place_tone) {
                 return radio_source::make({ source,
                                             rate_hz,
                                             frequency_hz,
                                             gain_db,
                                             antenna,
                                             lo_offset_hz,
                                             tone_hz,
                                             transmit,
                                             transmit_gain_db,
                                             transmit_antenna,
                                             zmq_tags,
                                             clock_source,
                                             time_source,
                                             stream_args,
                                             gpio,
                                             channels,
                                             bands,
                                             place_tone });
             }),
             arg("source"),
             arg("rate_hz"),
             arg("frequency_hz") = py::none(),
             py::kw_only(),
             arg("gain_db") = py::none(),
             arg("antenna") = "",
             arg("lo_offset_hz") = 0.0,
             arg("tone_hz") = py::none(),
             arg("transmit") = false,
             arg("transmit_gain_db") = py::none(),
             arg("transmit_antenna") = "",
             arg("zmq_tags") = false,
             arg("clock_source") = "",
             arg("time_source") = "",
             arg("stream_args") = "",
             arg("gpio") = false,
             arg("channels") = py::list(),
             arg("bands") = 1,
             arg("place_tone") = false)
        .def("rate_hz", &radio_source::rate_hz, "As the radio granted it.")
        .def("tone_hz",
             &radio_source::tone_hz,
             "The offset at which the tone is expected, if there is one.")
        .def("warmup_s",
             &radio_source::warmup_s,
             "How long the radio needs before the first probe.")
        .def(
            "granted", &radio_source::granted, "One line with the settings as read back.")
        .def("error", &radio_source::error, "Why the radio failed, or ''.")
        .def("usrp", &radio_source::usrp, "The motherboard's name, or ''.");
}

void bind_calibrator(py::module& module)
{
    Value<Calibration>(module, "Calibration", "How the power answers a switch.")
        .def_readonly(
            "contrast_db", &Calibration::contrast_db, "The height of the step in power.")
        .def_readonly("delay_s",
                      &Calibration::delay_s,
                      "The median time from a switch to half way through its step.")
        .def_readonly(
            "max_delay_s", &Calibration::max_delay_s, "The longest of those times.")
        .def_readonly("jitter_s", &Calibration::jitter_s, "Their standard deviation.")
        .def_readonly("settling_s",
                      &Calibration::settling_s,
                      "From half way until within 5 % of the step.")
        .def_readonly("early",
                      &Calibration::early,
                      "Steps that came before the sink's earliest bound.")
        .def_readonly("settle_s", &Calibration::settle_s, "To use in Timing.")
        .def_readonly("guard_s", &Calibration::guard_s, "To use in Timing.");
    Value<CalibratorStatus>(module, "CalibratorStatus", "Where a calibration stands.")
        .def_readonly("measured",
                      &CalibratorStatus::measured,
                      "Configurations and switches so far.")
        .def_readonly("total", &CalibratorStatus::total, "How many there will be.")
        .def_readonly("done", &CalibratorStatus::done, "True once it has ended well.")
        .def_readonly("error", &CalibratorStatus::error, "Why it cannot go on, or ''.")
        .def_readonly("calibration",
                      &CalibratorStatus::calibration,
                      "Once done, unless no step in power was seen.");

    const CalibratorSettings defaults;
    BlockClass<calibrator, gr::hier_block2>(
        module, "calibrator", "Measures a bench's delay and settling.")
        .def(py::init([](int elements,
                         int levels,
                         double rate_hz,
                         Figure tone_hz,
                         int switches,
                         double hold_s,
                         double tone_search_hz) {
                 return calibrator::make({ elements,
                                           levels,
                                           rate_hz,
                                           tone_hz,
                                           switches,
                                           hold_s,
                                           tone_search_hz });
             }),
             arg("elements"),
             arg("levels"),
             arg("rate_hz"),
             py::kw_only(),
             arg("tone_hz") = py::none(),
             arg("switches") = defaults.switches,
             arg("hold_s") = defaults.hold_s,
             arg("tone_search_hz") = defaults.tone_search_hz)
        .def("status", &calibrator::status, "Where the calibration stands.");
}

} // namespace

void bind_radio_blocks(py::module& module)
{
    bind_radio_source(module);
    bind_calibrator(module);
}

} // namespace gr::irs
