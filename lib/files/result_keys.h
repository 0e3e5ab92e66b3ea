// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/report.h>

#include <utility>

// What the writer and the reader of a result file share.
namespace gr::irs {

constexpr const char* result_format = "gr-irs result";
//! The newest. A result for one power is version 1.
constexpr int result_version = 2;

constexpr std::pair<const char*, double Wave::*> wave_keys[] = {
    { "tilt_x", &Wave::tilt_x }, { "tilt_y", &Wave::tilt_y }, { "bend_x", &Wave::bend_x },
    { "bend_y", &Wave::bend_y }, { "share", &Wave::share },
};

using Figure = std::pair<const char*, std::optional<double> ReceptionReport::*>;
constexpr Figure reception_figures[] = {
    { "delay_s", &ReceptionReport::delay_s },
    { "delay_error_s", &ReceptionReport::delay_error_s },
    { "sureness", &ReceptionReport::sureness },
    { "clock_drift_ppm", &ReceptionReport::clock_drift_ppm },
    { "clock_drift_error_ppm", &ReceptionReport::clock_drift_error_ppm },
    { "tone_hz", &ReceptionReport::tone_hz },
    { "packet_share", &ReceptionReport::packet_share },
    { "packets_per_s", &ReceptionReport::packets_per_s },
};

} // namespace gr::irs
