// SPDX-License-Identifier: GPL-3.0-or-later

#include "values.h"

#include <gnuradio/irs/status.h>
#include <gnuradio/irs/timing.h>

namespace gr::irs {
namespace {

using py::arg;

void bind_timing(py::module& module)
{
    const Timing timing;
    Value<Timing>(module, "Timing", "The settings of the timing rule.")
        .def(py::init<double, double, double, double, double, std::optional<bool>>(),
             arg("rate_hz"),
             py::kw_only(),
             arg("window_s") = timing.window_s,
             arg("settle_s") = timing.settle_s,
             arg("guard_s") = timing.guard_s,
             arg("warmup_s") = timing.warmup_s,
             arg("self_timing") = py::none())
        .def_readonly(
            "rate_hz", &Timing::rate_hz, "The sample rate; an rx_rate tag overrides it.")
        .def_readonly("window_s",
                      &Timing::window_s,
                      "The least time for which each probe is measured.")
        .def_readonly("settle_s",
                      &Timing::settle_s,
                      "What the surface and the receiver's filters need after a switch.")
        .def_readonly("guard_s",
                      &Timing::guard_s,
                      "At least the shortest time from antenna to host.")
        .def_readonly(
            "warmup_s", &Timing::warmup_s, "For a radio's start-up to die away.")
        .def_readonly("self_timing",
                      &Timing::self_timing,
                      "Measure the radio's delay; with None, if guard_s is 2 ms.");
}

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

} // namespace

void bind_status(py::module& module)
{
    bind_timing(module);
    bind_reception(module);
    Value<Status>(module, "Status", "Where the current run stands.")
        .def_readonly("measured", &Status::measured, "How many probes are measured.")
        .def_readonly("voided",
                      &Status::voided,
                      "Windows that could not be trusted and were repeated.")
        .def_readonly("overflows", &Status::overflows, "Gaps in the sample stream.")
        .def_readonly(
            "clipped", &Status::clipped, "Measurements that reached full scale.")
        .def_readonly(
            "done", &Status::done, "The best configuration is applied and measured.")
        .def_readonly("error", &Status::error, "Why the run cannot go on, or ''.")
        .def_readonly("result", &Status::result, "None until probing has ended.")
        .def_readonly("gain_db",
                      &Status::gain_db,
                      "Measured power of the result over the mean of random probes.")
        .def_readonly("drift_db",
                      &Status::drift_db,
                      "Power of the first probes at the end, over their power at first.")
        .def_readonly("run",
                      &Status::run,
                      "Its number: 0 for the first, and one more at each start.")
        .def_readonly("failed_check",
                      &Status::failed_check,
                      "The applied configuration measured far weaker than it should.")
        .def_readonly("reception",
                      &Status::reception,
                      "The receiver's delay, drift, tone and faults.")
        .def_readonly("track", &Status::track, "Of a run that tracks, as it goes.")
        .def_readonly("spent",
                      &Status::spent,
                      "Probes that the surface has held, whether measured, voided or "
                      "still unjudged.");
}

} // namespace gr::irs
