// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::irs::app {

//! Refuses a picture of another kind than we draw, or one that cannot be saved.
void check_picture(const char* flag, const std::string& path, bool force);

//! Becomes the Python program apps/draw/draw.py, which says what `arguments` it takes,
//! and reads `data` on its standard input.
[[noreturn]] void draw_picture(const std::string& output,
                               const std::string& title,
                               const std::string& data,
                               std::vector<std::string> arguments);

} // namespace gr::irs::app
