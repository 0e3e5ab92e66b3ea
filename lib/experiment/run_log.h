// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_writer.h"
#include "run/run.h"

namespace gr::irs {

//! Opens the log of `run`, and tells the run what a resumed one holds. Nothing if `path`
//! is empty.
std::optional<LogWriter> open_run_log(Run& run,
                                      const std::string& path,
                                      const LogSettings& settings,
                                      IfExists if_exists);

//! As drive(), and logs each measurement before the run gets it. A write that fails ends
//! the log and not the run; `on_error` is told at once.
void drive(Run& run,
           const Measure& measure,
           std::optional<LogWriter>& log,
           const std::function<void(const std::string&)>& on_error);

} // namespace gr::irs
