// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/condition.h"
#include "import/table.h"

namespace gr::irs {

//! A table after a first pass over it: what each column holds, and the rows again,
//! without those that options.where leaves out and without a cut last line.
class Scan
{
public:
    Scan(std::unique_ptr<Table> table, const ReadOptions& options);

    //! Without those of options.ignore.
    const Columns& columns() const { return d_free; }
    //! The labels between the rows as a column; null if options.ignore names it.
    const Column* sections() const { return d_sections_ignored ? nullptr : &d_sections; }
    //! What a flag names: a column, a variable, FIRST:LAST, or several of those as A,B.
    Columns find_all(std::string_view wanted, const char* flag) const;
    const Column* find(std::string_view wanted, const char* flag) const;
    std::string first_cell(const Column& column) const;

    std::uint64_t rows() const { return d_rows; }
    std::uint64_t all_rows() const { return d_rows + d_unwanted; } //!< before --where
    bool last_line_cut() const { return d_cut_line != 0; }
    const Table& table() const { return *d_table; }
    const std::string& name() const { return d_table->name; }

    void rewind() { d_table->rewind(); }
    bool next();
    std::string_view cell(const Column& column) const
    {
        return column.index() == Column::section ? std::string_view(d_table->section)
                                                 : d_table->cells[column.index()];
    }

    //! A line for each kind of thing that was left out.
    std::vector<std::string> notes() const;

private:
    Columns named(std::string_view wanted) const;
    [[noreturn]] void refuse_no_match();
    void choose_columns(const ReadOptions& options);
    bool wanted() const;
    bool cut();

    std::unique_ptr<Table> d_table;
    std::vector<Column> d_columns;
    Columns d_all;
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
