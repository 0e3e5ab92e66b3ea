// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/log_format.h"

namespace gr::irs {

//! Reads a log or a codebook in constant memory.
class LogReader
{
public:
    explicit LogReader(const std::string& path, const ReadOptions& options = {});

    //! `elements`, `levels` and `states` of any file; the rest only from gr-irs's own.
    const LogSettings& settings() const { return d_settings; }
    Log read_all() { return d_log; }
    bool last_line_cut() const { return d_cut; }

private:
    LogSettings d_settings;
    Log d_log;
    bool d_cut = false;
};

} // namespace gr::irs
