// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/entry.h"
#include "files/text_file.h"

namespace gr::irs {

constexpr std::size_t max_description_bytes = 4 << 20;

//! The whole text, or enough of it for parse_yaml() to refuse it as too large.
std::string read_yaml_text(TextFile& file);

//! One YAML document in UTF-8, with its aliases expanded. Refuses duplicate keys, tags,
//! and documents that are larger or deeper than any surface needs.
Entry parse_yaml(const std::string& text, const std::string& file);

} // namespace gr::irs
