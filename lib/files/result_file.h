// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/files.h>

namespace gr::irs {

//! What only a live run knows.
struct LiveFigures {
    std::optional<double> gain_db = {}; //!< measured, over the probes' mean power
    std::optional<double> drift_db = {};
    std::uint64_t voided = 0;
    std::uint64_t overflows = 0;
    std::uint64_t clipped = 0; //!< measurements with clipped samples
    bool interrupted = false;
};

//! A result with all that is needed to apply or draw it later.
struct Report {
    Result result = {};
    int levels = 2;
    Setup setup = {};
    std::optional<LiveFigures> live = {};
};

//! One line of versioned JSON. A figure that is not finite becomes null.
std::string to_json(const Report& report);

//! From the text of a file called `name`. Only `configuration` must be there; without
//! `levels`, that is 0.
Report parse_report(const std::string& text, const std::string& name);

//! The text of a JSON file, in UTF-8. "-" is standard input.
std::string read_json_text(const std::string& path);

Report read_report(const std::string& path);

} // namespace gr::irs
