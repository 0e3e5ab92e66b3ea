// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/estimate.h>
#include <gnuradio/irs/report.h>

namespace gr::irs {

struct Location;

//! One line of versioned JSON. A figure that is not finite becomes null.
std::string to_json(const Report& report);
//! A JSON list of such results, each with its `where`.
std::string to_json(const std::vector<Estimate>& parts);
std::string to_json(const Location& location);

//! From the text of a file called `name`. Only `configuration` must be there; without
//! `levels`, that is 0.
Report parse_report(const std::string& text, const std::string& name);

//! The text of a JSON file, in UTF-8. "-" is standard input.
std::string read_json_text(const std::string& path);

} // namespace gr::irs
