// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "files/cell.h"
#include "import/column.h"
#include "import/containers/containers.h"
#include "import/containers/split.h"
#include "import/containers/table_shape.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

constexpr std::size_t sample_lines = 400;
constexpr std::size_t sample_bytes = 256 << 10;
constexpr int max_lines_in_cell = 20;
//! The section of the rows that no label precedes.
constexpr const char* first_section = "start";

bool is_comment(std::string_view line) { return comment_text(line).data() != nullptr; }

class TextTable : public Table
{
public:
    explicit TextTable(TextFile file);

    bool next() override;
    void rewind() override;
    std::string place() const override { return fmt::format("{}:{}", name, line); }
    std::string skipped() const override;

private:
    std::optional<std::string_view> next_line();
    bool holds_label() const;
    void start_section(std::string_view text);

    TextFile d_file;
    TableShape d_shape;
    std::string d_joined;
    std::uint64_t d_comments = 0;
    std::uint64_t d_headers = 0;
    std::string d_first_label;
};

TextTable::TextTable(TextFile file) : Table(file.name(), "line"), d_file(std::move(file))
{
    std::vector<Line> sample;
    std::size_t lines = 0;
    std::size_t bytes = 0;
    std::size_t comment_bytes = 0;
    while (lines < sample_lines && (bytes < sample_bytes || lines < 4)) {
        const auto text = next_line();
        // A last line that may be cut says little about the others.
        if (!text || (!d_file.line_ended() && lines > 2)) {
            break;
        }
        const bool comment = is_comment(*text);
        if (!comment || comment_bytes < sample_bytes) {
            sample.push_back({ line, std::string(*text) });
        }
        (comment ? comment_bytes : bytes) += text->size();
        lines += comment ? 0 : 1;
    }
    d_shape = find_shape(sample, name);
    names = d_shape.names;
    units = d_shape.units;
    trailing = d_shape.width - d_shape.filled_width;
}

void TextTable::rewind()
{
    d_file.rewind();
    d_comments = d_headers = labels = 0;
    section = first_section;
    cells.clear();
}

std::optional<std::string_view> TextTable::next_line()
{
    auto text = d_file.next();
    while (text && is_blank(*text)) {
        text = d_file.next();
    }
    line = d_file.line();
    if (!text || !has_open_quote(*text) || is_comment(*text)) {
        return text;
    }
    // A spreadsheet's cell may hold line breaks.
    d_joined = *text;
    for (int more = 0; d_file.line_ended() && has_open_quote(d_joined); ++more) {
        text = d_file.next();
        if (!text || more == max_lines_in_cell || d_joined.size() > max_line_bytes) {
            refuse("{}: a quote opens here and does not close", place());
        }
        d_joined.append("\n").append(*text);
    }
    return d_joined;
}

bool TextTable::next()
{
    // Where a second writer broke into a line, the next one holds the rest of it.
    bool rest_follows = cells.size() > names.size();
    while (const auto text = next_line()) {
        if (*text == d_shape.header) {
            d_headers += line > d_shape.first_line ? 1 : 0;
            continue;
        }
        if (is_comment(*text) || line < d_shape.first_line) {
            d_comments += is_comment(*text) ? 1 : 0;
            start_section(is_comment(*text) ? comment_text(*text) : *text);
            continue;
        }
        split(*text, d_shape.separator, cells);
        unended = !d_file.line_ended();
        if (cells.size() > max_columns) {
            refuse("{}: more than the limit of {} columns", place(), max_columns);
        }
        if (!std::exchange(rest_follows, false) && holds_label()) {
            start_section(*text);
            d_first_label = labels++ == 0 ? section : d_first_label;
            continue;
        }
        if (unended && has_open_quote(*text)) {
            cells.clear();
        } else if (ragged() && filled_width(cells) == d_shape.filled_width) {
            cells.resize(names.size());
        }
        return true;
    }
    return false;
}

// A damaged row must not pass for a label, since only the reader names its line.
bool TextTable::holds_label() const
{
    const std::string_view first = cells[0];
    const bool as_data = !first.empty() && (is_digit(first[0]) || first[0] == '-');
    if (as_data && (!ragged() || unended)) {
        return false;
    }
    if (std::none_of(cells.begin(), cells.end(), is_value)) {
        return after_prefix(first, 'x').empty() &&
               !std::all_of(cells.begin(), cells.end(), is_missing);
    }
    // Such as "Angle;30". A row that has lost cells starts as the others do.
    const std::size_t width = d_shape.filled_width;
    return !d_shape.starts_with_words && !first.empty() && is_letter(first[0]) &&
           !is_value(first) && !is_missing(first) &&
           (d_shape.separator == ' '
                ? cells.size() != width && cells.size() <= 8
                : filled_width(cells) < std::min<std::size_t>(width, 4));
}

void TextTable::start_section(std::string_view text)
{
    constexpr std::string_view ornament = " \t:;,|=-*\"";
    text.remove_prefix(std::min(text.find_first_not_of(ornament), text.size()));
    section =
        text.substr(0, std::min<std::size_t>(text.find_last_not_of(ornament) + 1, 64));
}

std::string TextTable::skipped() const
{
    std::vector<std::string> parts;
    if (const std::vector<Line>& titles = d_shape.titles; !titles.empty()) {
        parts.push_back(some(titles.size(), "line", " above the table", titles[0].text));
    }
    if (labels > 0) {
        parts.push_back(some(labels, "label", " between the rows", d_first_label));
    }
    if (d_comments > 0) {
        parts.push_back(counted(d_comments, "comment line"));
    }
    if (d_headers > 0) {
        parts.push_back(counted(d_headers, "repeated header"));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

} // namespace

std::unique_ptr<Table> text_table(TextFile file)
{
    return std::make_unique<TextTable>(std::move(file));
}

} // namespace gr::irs
