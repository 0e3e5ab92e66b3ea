// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/text_file.h"
#include "import/split.h"
#include "import/table_shape.h"

namespace gr::irs {

//! The rows of data in a text file.
class Table
{
public:
    explicit Table(const std::string& path);

    //! Moves to the next row; false at the end.
    bool next();
    void rewind();

    const TableShape& shape() const { return d_shape; }
    //! One per column, if the row is not ragged().
    const Cells& cells() const { return d_cells; }
    bool ragged() const { return d_cells.size() != d_shape.width; }
    bool line_ended() const { return d_file.line_ended(); }
    //! Whether the file ends inside a quoted cell of this row.
    bool ends_in_quote() const { return d_ends_in_quote; }
    const std::string& name() const { return d_file.name(); }
    std::uint64_t line() const { return d_line; }

    //! The lines since the last rewind that held text but no data, in words; or "".
    std::string skipped() const;

private:
    std::optional<std::string_view> next_line();

    TextFile d_file;
    TableShape d_shape;
    Cells d_cells;
    std::string d_joined;
    bool d_ends_in_quote = false;
    std::uint64_t d_line = 0;
    std::uint64_t d_comments = 0;
    std::uint64_t d_headers = 0;
};

} // namespace gr::irs
