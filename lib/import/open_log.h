// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_writer.h"

namespace gr::irs {

//! A LogWriter that reads a log to resume as any other log is read.
LogWriter open_log(std::string path, const LogSettings& settings, IfExists if_exists);

} // namespace gr::irs
