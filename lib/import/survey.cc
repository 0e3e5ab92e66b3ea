// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/survey.h"

#include "base/checks.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::irs {

Survey::Survey(const std::string& path,
               const ReadOptions& options,
               std::size_t codebook_rows)
    : d_table(path)
{
    if (codebook_rows > 1 && options.power_column.empty() &&
        options.state_columns.empty() && holds_powers_in_lines(codebook_rows)) {
        d_table.unfold();
    }
    d_columns.reserve(shape().width);
    for (std::size_t i = 0; i < shape().width; ++i) {
        d_columns.emplace_back(i, shape().names[i], shape().units[i]);
    }
    choose_columns(options);
    std::string section;
    while (d_table.next()) {
        if (!d_table.line_ended() && cut()) {
            d_cut_line = line();
        } else if (ragged()) {
            // The second pass stops there, when it can say what is missing.
            continue;
        } else if (wanted()) {
            if (d_rows++ == 0) {
                d_first_row.assign(cells().begin(), cells().end());
            }
            const std::string_view* cell = cells().data();
            for (Column& column : d_columns) {
                column.add(*cell++);
            }
            if (d_rows == 1 || d_table.section() != section) {
                section = d_table.section();
                d_sections.add(section);
            }
        }
    }
    for (Column& column : d_columns) {
        column.finish();
    }
    d_sections.finish();
    if (d_rows == 0) {
        refuse_no_match();
    }
}

bool Survey::holds_powers_in_lines(std::size_t codebook_rows)
{
    const std::size_t width = shape().filled_width;
    // A column of whole numbers from 0 up may number the codebook's rows.
    std::vector<bool> numbers_rows(width, true);
    std::size_t lines = 0;
    bool readings = true;
    for (; readings && lines <= codebook_rows && d_table.next(); ++lines) {
        for (std::size_t i = 0; i < std::min(width, cells().size()); ++i) {
            const auto number = to_number(cells()[i]);
            readings = readings && (number || is_missing(cells()[i]));
            numbers_rows[i] = numbers_rows[i] && number && *number >= 0 &&
                              *number == std::floor(*number);
        }
    }
    d_table.rewind();
    const std::size_t numbering =
        std::count(numbers_rows.begin(), numbers_rows.end(), true);
    const bool one_line = lines == 1 && width > 4;
    if (readings && one_line && width != codebook_rows && numbering == 0) {
        refuse("{}: {} powers in one row, but the codebook has {} rows",
               name(),
               width,
               codebook_rows);
    }
    return readings && width == codebook_rows && lines != codebook_rows &&
           (one_line || numbering == 0);
}

void Survey::refuse_no_match()
{
    for (const Selection& selection : d_selections) {
        Condition condition(selection.column());
        bool matches = false;
        for (d_table.rewind(); !matches && d_table.next();) {
            if (!ragged()) {
                matches = selection.keeps(cell(selection.column()));
                condition.add(cell(selection.column()));
            }
        }
        condition.finish();
        if (!matches && condition.size() > 0) {
            refuse("{}: no row matches --where {}={}; {} has {} {}",
                   name(),
                   selection.column().flag_value(),
                   printable(selection.value()),
                   selection.column().title(),
                   selection.lowest() ? "as its nearest values" : "values such as",
                   fmt::join(condition.nearest(selection.lowest()), ", "));
        }
    }
    refuse("{}: {}",
           name(),
           d_selections.size() < 2 ? "there is no whole row"
                                   : "no row matches every --where at once");
}

void Survey::choose_columns(const ReadOptions& options)
{
    std::vector<bool> taken(d_columns.size());
    for (const std::string& ignored : options.ignore) {
        for (const Column* column : find_range(ignored, "--ignore")) {
            if (column == &d_sections) {
                d_sections_ignored = true;
            } else {
                taken[column->index()] = true;
            }
        }
    }
    for (const std::string& condition : options.where) {
        const std::size_t equals = condition.rfind('=');
        if (equals == condition.npos) {
            refuse("--where is {}, expected COLUMN=VALUE", excerpt(condition));
        }
        d_selections.emplace_back(*find(condition.substr(0, equals), "--where"),
                                  condition.substr(equals + 1));
    }
    for (const Column& column : d_columns) {
        if (!taken[column.index()]) {
            d_free.push_back(&column);
        }
    }
}

bool Survey::wanted() const
{
    return std::all_of(d_selections.begin(), d_selections.end(), [&](const auto& s) {
        return s.keeps(cell(s.column()));
    });
}

bool Survey::cut()
{
    if (d_table.ends_in_quote() || ragged()) {
        return d_table.ends_in_quote() || cells().size() < shape().width;
    }
    Column& last = d_columns.back();
    last.finish();
    return d_rows > 0 && last.cut_short(cells().back());
}

const Column* Survey::find(std::string_view wanted, const char* flag) const
{
    const auto so_named = [](const Column& c) { return lower(c.name()) == "section"; };
    if (lower(trim(wanted)) == "section" &&
        std::none_of(d_columns.begin(), d_columns.end(), so_named)) {
        return &d_sections;
    }
    return &d_columns[find_column(d_columns, wanted, flag)];
}

Columns Survey::find_range(std::string_view wanted, const char* flag) const
{
    const std::size_t colon = wanted.find(':');
    const Column* column = find(wanted.substr(0, colon), flag);
    const Column* const last =
        colon == wanted.npos ? column : find(wanted.substr(colon + 1), flag);
    if (column != last && (column == &d_sections || last == &d_sections)) {
        refuse("{} names a range of columns, and the section is in none", flag);
    }
    Columns range = { column };
    while (column != last) {
        column += column < last ? 1 : -1;
        range.push_back(column);
    }
    return range;
}

std::string Survey::first_cell(const Column& column) const
{
    std::string text = d_first_row[column.index()];
    for (std::size_t at = text.find("\"\""); at != text.npos;
         at = text.find("\"\"", at + 1)) {
        text.erase(at, 1);
    }
    return text;
}

void Survey::rewind()
{
    d_table.rewind();
    d_unwanted = 0;
}

bool Survey::next()
{
    while (d_table.next() && line() != d_cut_line) {
        if (ragged() || wanted()) {
            return true;
        }
        ++d_unwanted;
    }
    return false;
}

std::vector<std::string> Survey::notes() const
{
    std::vector<std::string> notes;
    if (const std::string skipped = d_table.skipped(); !skipped.empty()) {
        notes.push_back(fmt::format("{}: skipped {}", name(), skipped));
    }
    if (d_unwanted > 0) {
        notes.push_back(
            fmt::format("{}: --where leaves out {}", name(), counted(d_unwanted, "row")));
    }
    if (d_cut_line != 0) {
        notes.push_back(
            fmt::format("warning: {}:{}: the last line is cut short, and was skipped",
                        name(),
                        d_cut_line));
    }
    return notes;
}

} // namespace gr::irs
