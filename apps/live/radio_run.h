// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/radio_flags.h"
#include "live/readings_run.h"

#include <gnuradio/irs/calibration.h>
#include <gnuradio/irs/timing.h>

// All that needs a radio. apps/samples does it with GNU Radio. A build without that takes
// apps/no_samples, which says what to install.

namespace gr::irs::app {

struct RunFlags {
    RadiosFlags radios;
    ReadingsFlags readings;
    SurfaceFlags surface;
    SearchFlags search;
    ReportFlags report;
    Timing timing;
    std::optional<double> settle_s;
    std::optional<double> guard_s;
    std::optional<double> warmup_s;
    std::optional<double> tone_search_hz;
    std::string preamble_path;
    std::string record_path;
    double full_scale = 1.0;
};

struct CalibrateFlags {
    RadioSettings radio;
    SurfaceFlags surface;
    CalibratorSettings calibrator;
    bool json = false;
};

ExitStatus run_on_samples(const RunFlags& flags);

CalibratorStatus run_calibrator(const CalibrateFlags& flags);

//! Sets a surface on a USRP's pins, and keeps the radio open while `go_on` says so. That
//! is asked many times a second, and is told whether the configuration is applied yet.
void set_usrp_pins(const RadioSettings& radio,
                   const SurfaceFlags& flags,
                   const SurfaceDescription& surface,
                   const Configuration& configuration,
                   const std::function<bool(bool applied)>& go_on);

} // namespace gr::irs::app
