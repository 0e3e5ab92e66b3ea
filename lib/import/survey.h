// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/condition.h"
#include "import/table.h"

#include <gnuradio/irs/files.h>

namespace gr::irs {

//! A table after a first pass over it: what each column holds, and the rows again,
//! without those that options.where leaves out and without a cut last line.
class Survey
{
public:
    //! Lines that hold nothing but a power for each of `codebook_rows` are unfolded.
    Survey(const std::string& path,
           const ReadOptions& options,
           std::size_t codebook_rows);

    //! Without those of options.ignore.
    const Columns& columns() const { return d_free; }
    //! The labels between the rows as a column; null if options.ignore names it.
    const Column* sections() const { return d_sections_ignored ? nullptr : &d_sections; }
    const Column* find(std::string_view wanted, const char* flag) const;
    //! `wanted` is a column, or FIRST:LAST.
    Columns find_range(std::string_view wanted, const char* flag) const;
    std::string first_cell(const Column& column) const;

    std::uint64_t rows() const { return d_rows; }
    bool last_line_cut() const { return d_cut_line != 0; }
    const std::string& name() const { return d_table.name(); }
    const TableShape& shape() const { return d_table.shape(); }

    void rewind();
    bool next();
    const Cells& cells() const { return d_table.cells(); }
    std::string_view cell(const Column& column) const
    {
        return column.index() == Column::section ? std::string_view(d_table.section())
                                                 : cells()[column.index()];
    }
    const Table& table() const { return d_table; }
    bool ragged() const { return d_table.ragged(); }
    std::uint64_t line() const { return d_table.line(); }

    //! A line for each kind of thing that was left out.
    std::vector<std::string> notes() const;

private:
    bool holds_powers_in_lines(std::size_t codebook_rows);
    [[noreturn]] void refuse_no_match();
    void choose_columns(const ReadOptions& options);
    bool wanted() const;
    bool cut();

    Table d_table;
    std::vector<Column> d_columns;
    Columns d_free;
    Column d_sections = { Column::section, "section", "" };
    bool d_sections_ignored = false;
    std::vector<Selection> d_selections;
    std::vector<std::string> d_first_row;
    std::uint64_t d_rows = 0;
    std::uint64_t d_unwanted = 0;
    std::uint64_t d_cut_line = 0;
};

} // namespace gr::irs
