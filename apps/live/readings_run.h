// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/report_flags.h"
#include "flags/search_flags.h"
#include "flags/surface_flags.h"

#include <gnuradio/irs/readings.h>

namespace gr::irs::app {

constexpr const char* timing_section = "Timing, in seconds";

//! The flags of `run` for a link's reports.
class ReadingsFlags
{
public:
    void declare(Flags& flags);

    //! Nothing if the sources are radios. Refuses the flags of the other kind of source.
    std::optional<ReadingsSettings> settings(const Flags& flags,
                                             const std::vector<std::string>& sources,
                                             double window_s,
                                             std::optional<double> settle_s) const;

private:
    ReadingsSettings d_settings;
};

//! `run` with reports for its receivers. It needs no flowgraph.
ExitStatus run_on_readings(const ReadingsSettings& wanted,
                           double frequency_hz,
                           const SurfaceFlags& surface_flags,
                           const SearchFlags& search_flags,
                           const ReportFlags& report_flags);

} // namespace gr::irs::app
