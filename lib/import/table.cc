// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/table.h"

#include "base/checks.h"
#include "files/cell.h"

#include <fmt/format.h>

namespace gr::irs {
namespace {

constexpr std::size_t sample_lines = 400;
constexpr std::size_t sample_bytes = 256 << 10;
constexpr int max_lines_in_cell = 20;

bool is_comment(std::string_view line) { return comment_text(line).data() != nullptr; }

} // namespace

Table::Table(const std::string& path) : d_file(path)
{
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
    d_comments = d_headers = 0;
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
    while (const auto line = next_line()) {
        if (*line == d_shape.header) {
            d_headers += d_line > d_shape.first_line ? 1 : 0;
        } else if (is_comment(*line)) {
            ++d_comments;
        } else if (d_line >= d_shape.first_line) {
            split(*line, d_shape.separator, d_cells);
            d_ends_in_quote = !line_ended() && has_open_quote(*line);
            if (d_cells.size() > max_columns) {
                refuse("{}:{}: more than the limit of {} columns",
                       name(),
                       d_line,
                       max_columns);
            }
            if (ragged() && filled_width(d_cells) == d_shape.filled_width) {
                d_cells.resize(d_shape.width);
            }
            return true;
        }
    }
    return false;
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
    if (d_comments > 0) {
        parts.push_back(counted(d_comments, "comment line"));
    }
    if (d_headers > 0) {
        parts.push_back(counted(d_headers, "repeated header"));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

} // namespace gr::irs
