// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/text_file.h"
#include "import/table_shape.h"

namespace gr::irs {

//! The entries of a JSON list, spelled as the lines of a table.
struct JsonTable {
    TableShape shape = {};
    std::vector<std::string> lines = {};
    std::string left_out = {}; //!< the other members of the file, in words; or ""
};

//! Reads `file` from its start. Nothing if it does not begin as JSON does.
std::optional<JsonTable> read_json_table(TextFile& file);

} // namespace gr::irs
