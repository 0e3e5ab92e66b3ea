// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/table.h"

#include "base/checks.h"
#include "files/cell.h"
#include "import/column.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::irs {
namespace {

constexpr std::size_t sample_lines = 400;
constexpr std::size_t sample_bytes = 256 << 10;
constexpr int max_lines_in_cell = 20;
//! The section of the rows that no label precedes.
constexpr const char* first_section = "start";

bool is_comment(std::string_view line) { return comment_text(line).data() != nullptr; }

} // namespace

Table::Table(const std::string& path) : d_file(path), d_json(read_json_table(d_file))
{
    if (d_json) {
        d_shape = d_json->shape;
        rewind();
        return;
    }
    std::vector<Line> sample;
    std::size_t lines = 0;
    std::size_t bytes = 0;
    std::size_t comment_bytes = 0;
    while (lines < sample_lines && (bytes < sample_bytes || lines < 4)) {
        const auto line = next_line();
        // A last line that may be cut says little about the others.
        if (!line || (!d_file.line_ended() && lines > 2)) {
            break;
        }
        const bool comment = is_comment(*line);
        if (!comment || comment_bytes < sample_bytes) {
            sample.push_back({ d_line, std::string(*line) });
        }
        (comment ? comment_bytes : bytes) += line->size();
        lines += comment ? 0 : 1;
    }
    d_shape = find_shape(sample, name());
    rewind();
}

void Table::rewind()
{
    d_file.rewind();
    d_line = d_comments = d_headers = d_labels = d_lines_unfolded = d_position = 0;
    d_section = first_section;
    d_unfolded.clear();
}

void Table::unfold()
{
    d_unfolded_width = d_shape.filled_width;
    d_shape.width = d_shape.filled_width = 3;
    d_shape.names = { "line", "pattern", "" };
    d_shape.units.assign(3, "");
    rewind();
}

std::string Table::place() const
{
    return d_json ? fmt::format("{}: entry {}", name(), d_line)
                  : fmt::format("{}:{}", name(), d_line);
}

std::optional<std::string_view> Table::next_line()
{
    auto line = d_file.next();
    while (line && is_blank(*line)) {
        line = d_file.next();
    }
    d_line = d_file.line();
    if (!line || !has_open_quote(*line) || is_comment(*line)) {
        return line;
    }
    // A spreadsheet's cell may hold line breaks.
    d_joined = *line;
    for (int more = 0; d_file.line_ended() && has_open_quote(d_joined); ++more) {
        line = d_file.next();
        if (!line || more == max_lines_in_cell || d_joined.size() > max_line_bytes) {
            refuse("{}:{}: a quote opens here and does not close", name(), d_line);
        }
        d_joined.append("\n").append(*line);
    }
    return d_joined;
}

bool Table::next()
{
    return unfolded() ? next_cell() : d_json ? next_entry() : next_in_file();
}

bool Table::next_entry()
{
    if (d_line == d_json->lines.size()) {
        return false;
    }
    split(d_json->lines[d_line++], '\t', d_cells);
    d_cells.resize(d_json->shape.width);
    return true;
}

bool Table::next_cell()
{
    if (d_position == d_unfolded.size()) {
        if (!(d_json ? next_entry() : next_in_file())) {
            return false;
        }
        if (filled_width(d_cells) > d_unfolded_width ||
            d_cells.size() < d_unfolded_width) {
            refuse("{}: {}, expected {}, one for each row of the codebook",
                   place(),
                   counted(filled_width(d_cells), "power"),
                   d_unfolded_width);
        }
        d_unfolded.assign(d_cells.begin(), d_cells.begin() + d_unfolded_width);
        d_position = 0;
        d_numbers[0] = std::to_string(++d_lines_unfolded);
    }
    d_numbers[1] = std::to_string(d_position + 1);
    d_cells = { d_numbers[0], d_numbers[1], d_unfolded[d_position++] };
    return true;
}

bool Table::next_in_file()
{
    while (const auto line = next_line()) {
        if (*line == d_shape.header) {
            d_headers += d_line > d_shape.first_line ? 1 : 0;
            continue;
        }
        if (is_comment(*line)) {
            ++d_comments;
            start_section(comment_text(*line));
            continue;
        }
        if (d_line < d_shape.first_line) {
            start_section(*line);
            continue;
        }
        split(*line, d_shape.separator, d_cells);
        d_ends_in_quote = !d_file.line_ended() && has_open_quote(*line);
        if (d_cells.size() > max_columns) {
            refuse("{}: more than the limit of {} columns", place(), max_columns);
        }
        if (holds_label()) {
            start_section(*line);
            d_first_label = d_labels++ == 0 ? d_section : d_first_label;
            continue;
        }
        if (!unfolded() && ragged() && filled_width(d_cells) == d_shape.filled_width) {
            d_cells.resize(d_shape.width);
        }
        return true;
    }
    return false;
}

// A damaged row must not pass for a label, since only the reader's refusal names its
// line.
bool Table::holds_label() const
{
    const std::string_view first = d_cells[0];
    const bool as_data = !first.empty() && (is_digit(first[0]) || first[0] == '-');
    if ((as_data && !ragged()) || (!d_file.line_ended() && as_data)) {
        return false;
    }
    if (std::none_of(d_cells.begin(), d_cells.end(), is_value)) {
        return after_prefix(first, 'x').empty() &&
               !std::all_of(d_cells.begin(), d_cells.end(), is_missing);
    }
    // Such as "Angle;30". A row that has lost cells starts as the others do.
    const std::size_t width = unfolded() ? d_unfolded_width : d_shape.filled_width;
    return !d_shape.starts_with_words && !first.empty() && is_letter(first[0]) &&
           !is_value(first) && !is_missing(first) &&
           (d_shape.separator == ' '
                ? d_cells.size() != width && d_cells.size() <= 8
                : filled_width(d_cells) < std::min<std::size_t>(width, 4));
}

void Table::start_section(std::string_view text)
{
    constexpr std::string_view ornament = " \t:;,|=-*\"";
    text.remove_prefix(std::min(text.find_first_not_of(ornament), text.size()));
    d_section =
        text.substr(0, std::min<std::size_t>(text.find_last_not_of(ornament) + 1, 64));
}

std::string Table::skipped() const
{
    std::vector<std::string> parts;
    if (const std::vector<Line>& titles = d_shape.titles; !titles.empty()) {
        parts.push_back(fmt::format("{} above the table ({}{})",
                                    counted(titles.size(), "line"),
                                    excerpt(titles[0].text),
                                    titles.size() > 1 ? " ..." : ""));
    }
    if (d_json && !d_json->left_out.empty()) {
        parts.push_back(d_json->left_out);
    }
    if (d_labels > 0) {
        parts.push_back(fmt::format("{} between the rows ({}{})",
                                    counted(d_labels, "label"),
                                    excerpt(d_first_label),
                                    d_labels > 1 ? " ..." : ""));
    }
    if (d_comments > 0) {
        parts.push_back(counted(d_comments, "comment line"));
    }
    if (d_headers > 0) {
        parts.push_back(counted(d_headers, "repeated header"));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

} // namespace gr::irs
