// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/containers/split.h"

#include "files/cell.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::size_t none = std::string_view::npos;

std::size_t closing_quote(std::string_view line, std::size_t opening)
{
    std::size_t at = line.find('"', opening + 1);
    while (at != none && at + 1 < line.size() && line[at + 1] == '"') {
        at = line.find('"', at + 2);
    }
    return at;
}

//! Adds the cell that starts at `at`, and returns where it ends.
std::size_t take_cell(std::string_view line, std::size_t at, char separator, Cells& cells)
{
    while (at < line.size() && line[at] == ' ') {
        ++at;
    }
    const std::size_t closing =
        at < line.size() && line[at] == '"' ? closing_quote(line, at) : none;
    std::size_t end = closing == none ? at : closing;
    if (separator == ' ') {
        while (end < line.size() && line[end] != ' ' && line[end] != '\t') {
            ++end;
        }
    } else {
        end = std::min(line.find(separator, end), line.size());
    }
    const std::string_view cell = trim(line.substr(at, end - at));
    const bool quoted = closing != none && cell.size() == closing - at + 1;
    cells.push_back(quoted ? trim(cell.substr(1, cell.size() - 2)) : cell);
    return end;
}

} // namespace

void split(std::string_view line, char separator, Cells& cells)
{
    cells.clear();
    line = separator == ' ' ? trim(line) : line;
    for (std::size_t at = 0; at <= line.size() && cells.size() <= max_columns;) {
        // Most of a large log is one-digit states.
        if (at + 1 < line.size() && line[at + 1] == separator && is_digit(line[at])) {
            cells.emplace_back(line.data() + at, 1);
            at += 2;
        } else if (separator == ' ' && at < line.size() &&
                   (line[at] == ' ' || line[at] == '\t')) {
            ++at;
        } else {
            at = take_cell(line, at, separator, cells) + 1;
        }
    }
}

std::size_t filled_width(const Cells& cells)
{
    std::size_t width = cells.size();
    while (width > 0 && cells[width - 1].empty()) {
        --width;
    }
    return width;
}

bool has_open_quote(std::string_view line)
{
    for (std::size_t at = line.find('"'); at != none; at = line.find('"', at + 1)) {
        if (at == 0 || line[at - 1] == ',' || line[at - 1] == ';' ||
            line[at - 1] == '\t') {
            at = closing_quote(line, at);
            if (at == none) {
                return true;
            }
        }
    }
    return false;
}

std::string_view comment_text(std::string_view line)
{
    line = trim(line);
    if (line.empty() || (line[0] != '#' && line[0] != '%' && line.substr(0, 2) != "//")) {
        return {};
    }
    // A board's reply and a spreadsheet's errors start rows of data.
    for (const std::string_view start :
         { "#0x", "#0X", "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?" }) {
        if (line.substr(0, start.size()) == start) {
            return {};
        }
    }
    return line.substr(line[0] == '/' ? 2 : 1);
}

bool is_blank(std::string_view line)
{
    using namespace std::string_view_literals;
    return (line.empty() || !is_digit(line[0])) &&
           (line.find_first_not_of(" \t,;\"-=\0\x1a"sv) == none ||
            line.substr(0, 3) == "```");
}

} // namespace gr::irs
