// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/files.h>
#include <gnuradio/irs/place.h>
#include <gnuradio/irs/status.h>

namespace gr::irs {

//! What only a live run knows.
struct LiveFigures {
    std::optional<double> gain_db = {}; //!< measured, over the probes' mean power
    std::optional<double> drift_db = {};
    std::uint64_t voided = 0;
    std::uint64_t overflows = 0;
    std::uint64_t clipped = 0; //!< measurements with clipped samples
    bool interrupted = false;
    bool failed_check = false; //!< as in Status
    std::optional<ReceptionReport> reception = {};
};

//! A result with all that is needed to apply or draw it later: what a result file holds.
struct Report {
    Result result = {};
    int levels = 2;
    Setup setup = {};
    std::optional<LiveFigures> live = {};
    //! The places for which steer() computed it. Empty if it was measured.
    std::optional<Place> transmitter = {};
    std::optional<Place> receiver = {};
};

//! Of a run that has a result.
IRS_API Report report_of(const Status& status, int levels, const Setup& setup = {});

//! Writes the JSON of docs/reference/files.md: the whole file or none of it. A file that
//! exists is refused unless `overwrite` is set.
IRS_API void
save_report(const std::string& path, const Report& report, bool overwrite = false);

//! Reads a result of any release, or any JSON with a `configuration`; `levels` is 0 if
//! the file does not give it. "-" is standard input.
IRS_API Report read_report(const std::string& path);

//! Runs a beamformer's recording through the timing rule and the search again. One that
//! ends early gives the best so far, with a warning. If the timing or the search fails,
//! or nothing was measured, it throws std::runtime_error with the cause.
IRS_API Report replay(const std::string& path);

} // namespace gr::irs
