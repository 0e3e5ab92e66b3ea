// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace gr::irs {

//! Where a link's reports come from.
struct ReportSource {
    //! What has arrived, as soon as there is something; nothing after `timeout_ns`.
    //! Throws std::runtime_error once nothing more can come.
    std::function<std::string(std::int64_t timeout_ns)> read;
    std::string advice;    //!< what to check if it is silent
    bool mid_line = false; //!< its first bytes may be the end of a line
};

//! `source` is PATH, PATH@BAUD, exec:PROGRAM or udp:HOST:PORT.
ReportSource open_report_source(const std::string& source);

} // namespace gr::irs
