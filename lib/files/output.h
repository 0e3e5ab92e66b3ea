// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <string_view>

namespace gr::irs {

//! Writes all of `text`, or returns false with errno set.
bool write_all(int descriptor, std::string_view text);

//! Refuses a path that save_file() would not write, so that a run can stop before it
//! probes.
void check_can_save(const std::string& path, bool overwrite);

//! The first of name-2.csv, name-3.csv and so on that is not there.
std::string next_free_path(const std::string& path);

//! Leaves either the whole new file or what was there before, whenever it is cut short.
void save_file(const std::string& path, std::string_view text, bool overwrite);

} // namespace gr::irs
