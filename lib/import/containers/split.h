// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/table.h"

namespace gr::irs {

//! Trims each cell and takes off its quotes; doubled quotes inside stay doubled. A space
//! as `separator` stands for any run of spaces and tabs. Stops one past `max_columns`.
void split(std::string_view line, char separator, Cells& cells);

//! How many cells there are without the empty ones at the end.
std::size_t filled_width(const Cells& cells);

//! Whether a cell opens a quote that the line does not close.
bool has_open_quote(std::string_view line);

//! The text after #, % or //, or nothing but a null view if the line is no comment.
std::string_view comment_text(std::string_view line);

//! Whether the line holds nothing but separators, a ruled line or a code fence.
bool is_blank(std::string_view line);

} // namespace gr::irs
