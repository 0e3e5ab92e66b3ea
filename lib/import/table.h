// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checks.h"

#include <gnuradio/irs/files.h>

#include <fmt/format.h>

#include <functional>
#include <map>
#include <set>
#include <string_view>

namespace gr::irs {

//! The texts of one row, valid until the table moves on.
using Cells = std::vector<std::string_view>;

constexpr std::size_t max_columns = 66000;

//! The one table that every container yields: named columns, and rows of text that can be
//! gone through any number of times, each time after rewind().
struct Table {
    Table(std::string file, const char* noun) : name(std::move(file)), row_noun(noun) {}
    virtual ~Table() = default;

    //! Moves to the next row; false at the end.
    virtual bool next() = 0;
    virtual void rewind() = 0;

    //! Where the row with that `line` is: "line 17", "row 17" or "file 5.csv".
    virtual std::string locate(std::uint64_t number) const
    {
        return fmt::format("{} {}", row_noun, number);
    }
    //! The start of a message about the current row, such as "log.csv:17".
    virtual std::string place() const { return name + ": " + locate(line); }
    //! What the last pass met that is no row, in words; or "".
    virtual std::string skipped() const { return left_out; }

    bool ragged() const { return cells.size() != names.size(); }

    std::string name; //!< of the file, for messages
    const char* row_noun;
    //! One for each column, maybe empty. An array's columns are "name[0]" and so on.
    std::vector<std::string> names = {};
    std::vector<std::string> units = {}; //!< from a row under the header; may be fewer
    std::size_t trailing = 0;            //!< last columns that only separators make
    std::string left_out = {};           //!< other variables, members or files, in words
    std::string arrangement = {};        //!< how arrays were turned into rows, in words
    //! For the first column of an array of rows × columns: its columns.
    std::map<std::size_t, int> grid_columns = {};

    Cells cells = {}; //!< of the current row; none if its line does not parse
    std::uint64_t line = 0;
    bool unended = false;     //!< the file ends in this row, which may be cut
    std::string section = {}; //!< the last title, label or comment above the row
    std::uint64_t labels = 0; //!< lines of words between the rows so far
};

//! "on line 17" or "in file 5.csv", from what locate() gives.
inline std::string at_place(const std::string& place)
{
    return (place.rfind("line", 0) == 0 ? "on " : "in ") + place;
}

//! What the caller knows that helps to lay out a container's arrays.
struct Wanted {
    const ReadOptions& options;
    bool codebook = false;
    //! For a codebook: the numbers of rows that would suit its log.
    std::function<std::set<std::size_t>()> likely_rows = {};
};

enum class Container { text, json, json_lines, touchstone, numpy, matlab, folder };

//! By the first bytes, and for Touchstone by the name.
Container container_of(const std::string& path);

//! "-" is standard input, and "FILE:A,B" only the variables A and B of a file of arrays.
std::unique_ptr<Table> open_table(const std::string& path, const Wanted& wanted);

//! If each line holds nothing but a power for every row of a codebook, makes each cell a
//! row with three columns: its line and its place in that line, from 1, and the cell.
bool unfold_powers(std::unique_ptr<Table>& table, std::size_t codebook_rows);

//! Runs `step`, and puts `name` before the message of a refusal that lacks it.
template <typename Step>
auto naming(const std::string& name, const Step& step)
{
    try {
        return step();
    } catch (const std::invalid_argument& error) {
        if (std::string_view(error.what()).substr(0, name.size() + 1) == name + ":") {
            throw;
        }
        refuse("{}: {}", name, error.what());
    }
}

} // namespace gr::irs
