// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "files/text_file.h"
#include "import/json_table.h"
#include "import/split.h"
#include "import/table_shape.h"

#include <array>

namespace gr::irs {

//! The rows of data in a text file, or the entries of a list in a JSON file.
class Table
{
public:
    explicit Table(const std::string& path);

    //! Moves to the next row; false at the end.
    bool next();
    void rewind();

    //! From now on each cell is a row of its own, with three columns: its line among the
    //! lines of data and its place in that line, both from 1, and the cell.
    void unfold();
    bool unfolded() const { return d_unfolded_width > 0; }

    const TableShape& shape() const { return d_shape; }
    //! One per column, if the row is not ragged().
    const Cells& cells() const { return d_cells; }
    bool ragged() const { return d_cells.size() != d_shape.width; }
    bool line_ended() const { return d_json || unfolded() || d_file.line_ended(); }
    //! Whether the file ends inside a quoted cell of this row.
    bool ends_in_quote() const { return d_ends_in_quote; }
    const std::string& name() const { return d_file.name(); }
    std::uint64_t line() const { return d_line; }
    std::string place() const; //!< of the row, as in "log.csv:17"
    //! The last title, label or comment above the row.
    const std::string& section() const { return d_section; }
    //! The lines since the last rewind that stood between rows and held only words.
    std::uint64_t labels() const { return d_labels; }

    //! The lines since the last rewind that held text but no data, in words; or "".
    std::string skipped() const;

private:
    std::optional<std::string_view> next_line();
    bool next_entry();
    bool next_in_file();
    bool next_cell();
    bool holds_label() const;
    void start_section(std::string_view text);

    TextFile d_file;
    std::optional<JsonTable> d_json;
    TableShape d_shape;
    Cells d_cells;
    std::string d_joined;
    bool d_ends_in_quote = false;
    std::uint64_t d_line = 0;
    std::uint64_t d_comments = 0;
    std::uint64_t d_headers = 0;
    std::uint64_t d_labels = 0;
    std::string d_first_label;
    std::string d_section;

    std::size_t d_unfolded_width = 0;
    Cells d_unfolded;           //!< the cells of the line
    std::size_t d_position = 0; //!< how many of them have been rows
    std::uint64_t d_lines_unfolded = 0;
    std::array<std::string, 2> d_numbers;
};

} // namespace gr::irs
