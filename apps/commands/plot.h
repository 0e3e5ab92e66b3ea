// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::irs::app {

//! Refuses a picture of another kind than we draw, or one that cannot be saved.
void check_picture(const char* flag, const std::string& path, bool force);

//! Becomes the program that draws the JSON of the survey of that log.
[[noreturn]] void
draw_survey(const std::string& output, const std::string& log, const std::string& json);

} // namespace gr::irs::app
