// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/entry.h"

namespace gr::irs {

constexpr std::size_t max_description_bytes = 4 << 20;

//! One YAML document in UTF-8, with its aliases expanded. Refuses duplicate keys, tags,
//! and documents that are larger or deeper than any surface needs.
Entry parse_yaml(const std::string& text, const std::string& file);

} // namespace gr::irs
