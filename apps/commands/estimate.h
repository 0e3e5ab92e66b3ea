// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/result_file.h"
#include "flags/wire_flags.h"
#include "import/log_reader.h"

namespace gr::irs::app {

//! How to read a log and what to make of it: the flags that `estimate` and `plot` share.
struct EstimateFlags {
    ReadOptions reading;
    std::string method;
    bool learn_states = false;
    WireFlags surface;

    void declare(Flags& flags);
};

//! A log that is open and fits its surface.
class Estimation
{
public:
    Estimation(const std::string& path, const EstimateFlags& flags);

    const std::optional<Description>& description() const { return d_description; }
    LogReader& log() { return d_log; }

    //! Reads the log, says what it understood, and finds the best configuration.
    Report run();

private:
    LogReader d_log;
    std::optional<Description> d_description;
    LogSettings d_settings;
};

} // namespace gr::irs::app
