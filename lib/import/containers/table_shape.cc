// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/containers/table_shape.h"

#include "base/checks.h"
#include "files/cell.h"
#include "import/containers/split.h"
#include "import/names.h"

#include <algorithm>
#include <map>
#include <set>

namespace gr::irs {
namespace {

struct Row {
    const Line* line = nullptr;
    bool comment = false;
    Cells cells = {};
    std::size_t values = 0;
};

using Rows = std::vector<Row>;

//! A first reading that is missing must not pass for a header.
bool is_reading(std::string_view cell)
{
    return is_value(cell) || (cell.size() == 3 && lower(cell) == "nan");
}

//! How much of the text a separator cuts into values.
std::size_t score(const std::vector<Line>& sample, char separator)
{
    std::size_t total = 0;
    Cells cells;
    for (const Line& line : sample) {
        if (comment_text(line.text).data() != nullptr) {
            continue;
        }
        split(line.text, separator, cells);
        for (const std::string_view cell : cells) {
            if (cells.size() > 1 && is_value(cell)) {
                total += std::count_if(cell.begin(), cell.end(), [](char c) {
                    return c != ' ' && c != ',';
                });
            }
        }
    }
    return total;
}

char find_separator(const std::vector<Line>& sample)
{
    // Commas and spaces also stand inside numbers, dates and remarks, so they must win
    // clearly over the separators that do not.
    char best = ',';
    std::size_t best_score = 0;
    for (const auto& [separator, weight] :
         { std::pair(';', 3), { '\t', 3 }, { '|', 3 }, { ',', 2 }, { ' ', 2 } }) {
        const std::size_t weighted = weight * score(sample, separator);
        if (weighted > best_score) {
            best = separator;
            best_score = weighted;
        }
    }
    return best;
}

//! Whether the values are column numbers, as pandas writes them for an array.
bool numbers_its_columns(const Row& row, const Rows& rows)
{
    std::vector<double> numbers;
    bool named = false;
    for (const std::string_view cell : row.cells) {
        if (const auto number = to_number(cell)) {
            if (numbers.empty() ? *number != 0 && *number != 1
                                : *number != numbers.back() + 1) {
                return false;
            }
            numbers.push_back(*number);
        } else {
            named = named || role_of(cell) == Role::power;
        }
    }
    if (named || numbers.size() < 4) {
        return named && numbers.size() >= 2;
    }
    // Otherwise they could be states, unless the other rows' states never come near.
    const auto large = [&](const Row& other) {
        return std::count_if(other.cells.begin(), other.cells.end(), [&](auto cell) {
                   const double number = to_number(cell).value_or(0);
                   return number > numbers.back() / 2 && number <= numbers.back();
               }) > 1;
    };
    return numbers.size() + 1 >= filled_width(row.cells) && rows.size() > 8 &&
           std::count_if(rows.begin(), rows.end(), large) == 1;
}

Rows split_rows(const std::vector<Line>& sample, char separator, const std::string& name)
{
    Rows rows;
    for (const Line& line : sample) {
        const std::string_view comment = comment_text(line.text);
        Row& row = rows.emplace_back(Row{ &line, comment.data() != nullptr });
        // A lone # heads a column of row numbers.
        const bool marked =
            row.comment && (separator == ' ' || comment.find(separator) != 0);
        split(marked ? comment : line.text, separator, row.cells);
        if (row.cells.size() > max_columns) {
            refuse("{}:{}: more than the limit of {} columns",
                   name,
                   line.number,
                   max_columns);
        }
        row.values = std::count_if(row.cells.begin(), row.cells.end(), is_reading);
    }
    const auto first = std::find_if(
        rows.begin(), rows.end(), [](const Row& row) { return row.values > 1; });
    if (first != rows.end() && numbers_its_columns(*first, rows)) {
        first->values = 0;
    }
    return rows;
}

//! The most common of a measure of the rows. A line of names breaks a tie.
template <typename Measure>
std::size_t usual(const Rows& rows, const Measure& measure)
{
    std::map<std::size_t, std::size_t> votes;
    for (const Row& row : rows) {
        if (!row.comment && row.values > 0) {
            votes[measure(row.cells)] += 2 * std::min<std::size_t>(row.values, 2);
        }
    }
    for (const Row& row : rows) {
        if (const auto vote = votes.find(measure(row.cells));
            row.values == 0 && vote != votes.end()) {
            vote->second |= 1;
        }
    }
    std::size_t best = 0;
    std::size_t most = 0;
    for (const Row& row : rows) {
        if (const std::size_t count = votes[measure(row.cells)]; count > most) {
            best = measure(row.cells);
            most = count;
        }
    }
    return best;
}

bool fits(const Row& row, const TableShape& shape)
{
    return row.cells.size() == shape.width ||
           filled_width(row.cells) == shape.filled_width;
}

//! The first row of data. A damaged one must be found too, or it would pass for a title.
Rows::const_iterator first_data(const Rows& rows, const TableShape& shape)
{
    std::vector<int> balance(shape.width);
    for (const Row& row : rows) {
        if (!row.comment && row.values > 0 && fits(row, shape)) {
            for (std::size_t i = 0; i < std::min(shape.width, row.cells.size()); ++i) {
                balance[i] += is_reading(row.cells[i]) ? 1 : -1;
            }
        }
    }
    const std::size_t values =
        std::count_if(balance.begin(), balance.end(), [](int b) { return b > 0; });
    const auto prefixed = [](std::string_view cell) {
        return !after_prefix(cell, 'x').empty();
    };
    const auto like_data = [&](const Row& row) {
        if (row.comment || row.values == 0 || 2 * row.values < values) {
            return false;
        }
        const std::string_view start = row.cells[0];
        return start.empty() || is_digit(start[0]) || is_reading(start) ||
               std::any_of(row.cells.begin(), row.cells.end(), prefixed) ||
               (2 * row.values > values && (row.values > 2 || fits(row, shape)));
    };
    auto first = std::find_if(rows.begin(), rows.end(), [&](const Row& row) {
        return like_data(row) && fits(row, shape) && row.values >= values;
    });
    for (auto row = first;
         row != rows.begin() && (row[-1].comment || like_data(row[-1]));) {
        --row;
        first = row->comment ? first : row;
    }
    return first;
}

//! The row's cells as names. Between spaces, "Power (dBm)" is still one name.
std::vector<std::string> names_in(const Row& row, char separator)
{
    std::vector<std::string> names;
    for (const std::string_view cell : row.cells) {
        if (separator == ' ' && !names.empty() && cell.find_first_of("([") == 0 &&
            row.cells[0].find_first_of("([") != 0) {
            names.back().append(" ").append(cell);
        } else {
            names.emplace_back(cell);
        }
    }
    return names;
}

bool could_be_header(const Row& row, const TableShape& shape)
{
    const std::vector<std::string> names = names_in(row, shape.separator);
    const Cells cells(names.begin(), names.end());
    std::set<std::string_view> distinct(cells.begin(), cells.end());
    distinct.erase("");
    return row.values == 0 && filled_width(cells) <= shape.width &&
           cells.size() >= shape.filled_width &&
           2 * distinct.size() > shape.filled_width - (cells[0].empty() ? 1 : 0);
}

bool holds_units(const Row& row)
{
    return !row.comment && row.values == 0 &&
           std::all_of(row.cells.begin(), row.cells.end(), is_unit);
}

//! Sorts the lines above `data` into header, units and titles.
void read_top(const Rows& rows,
              Rows::const_iterator data,
              TableShape& shape,
              const std::string& name)
{
    auto header = data;
    for (auto row = rows.begin(); row != data; ++row) {
        const bool first = header == data;
        if (could_be_header(*row, shape) &&
            (first || (!holds_units(*row) && (header->comment || !row->comment)))) {
            header = row;
        }
    }
    shape.first_line = data->line->number;
    for (auto row = rows.begin(); row != data; ++row) {
        if (row == header) {
            shape.names = names_in(*row, shape.separator);
            shape.header = row->line->text;
        } else if (row > header && holds_units(*row)) {
            shape.units = names_in(*row, shape.separator);
        } else if (row->comment) {
            continue;
        } else if (row > header && !header->comment && row->values > 0 &&
                   fits(*row, shape)) {
            shape.first_line = row->line->number;
            break;
        } else if (header == data && row->values == 0 &&
                   std::find(row->cells.begin(), row->cells.end(), "s0") !=
                       row->cells.end()) {
            // Going by the rows alone would make a smaller surface of it.
            refuse("{}:{}: {} columns, expected the {} that line {} names",
                   name,
                   shape.first_line,
                   shape.filled_width,
                   filled_width(row->cells),
                   row->line->number);
        } else {
            shape.titles.push_back(*row->line);
        }
    }
    shape.names.resize(shape.width);
    shape.units.resize(shape.width);
}

} // namespace

TableShape find_shape(const std::vector<Line>& sample, const std::string& name)
{
    if (sample.empty()) {
        refuse("{} is empty", name);
    }
    TableShape shape;
    shape.separator = find_separator(sample);
    const Rows rows = split_rows(sample, shape.separator, name);
    shape.width = usual(rows, [](const Cells& cells) { return cells.size(); });
    shape.filled_width = usual(rows, filled_width);
    shape.width = std::max(shape.width, shape.filled_width);
    const auto data = first_data(rows, shape);
    if (data == rows.end()) {
        refuse("{}: no rows of numbers or configurations in the first {} lines",
               name,
               sample.back().number);
    }
    read_top(rows, data, shape, name);
    const auto worded = [&](const Row& row) {
        return !row.comment && row.values > 0 && fits(row, shape) &&
               !is_reading(row.cells[0]);
    };
    shape.starts_with_words =
        2 * std::count_if(data, rows.end(), worded) > rows.end() - data;
    return shape;
}

} // namespace gr::irs
