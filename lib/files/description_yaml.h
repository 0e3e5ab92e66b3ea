// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/entry.h"

namespace gr::irs {

struct YamlText {
    std::string name; //!< for messages
    std::string text;
};

//! The text of that name among `built_in`, or else of the file at that path, or enough of
//! it for parse_yaml() to refuse it as too large. `kind` and `file_kind` are for the
//! error.
YamlText find_yaml(const std::string& name,
                   const std::vector<YamlText>& built_in,
                   const char* kind,
                   const char* file_kind);

std::vector<std::string> names_of(const std::vector<YamlText>& texts);

//! One YAML document in UTF-8, with its aliases expanded. Refuses duplicate keys, tags,
//! and documents that are larger or deeper than any surface needs.
Entry parse_yaml(const std::string& text, const std::string& file);

} // namespace gr::irs
