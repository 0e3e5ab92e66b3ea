// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/survey.h"

#include "base/checks.h"
#include "import/power_column.h"

#include <algorithm>

namespace gr::irs {

Survey::Survey(const std::string& path, const ReadOptions& options) : d_table(path)
{
    d_columns.reserve(shape().width);
    for (std::size_t i = 0; i < shape().width; ++i) {
        d_columns.emplace_back(i, shape().names[i], shape().units[i]);
    }
    choose_columns(options);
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
        }
    }
    for (Column& column : d_columns) {
        column.finish();
    }
    if (d_rows == 0) {
        refuse("{}: {}",
               name(),
               d_conditions.empty() ? "there is no whole row" : "no row matches --where");
    }
}

void Survey::choose_columns(const ReadOptions& options)
{
    std::vector<bool> taken(d_columns.size());
    for (const std::string& ignored : options.ignore) {
        for (const Column* column : find_range(ignored, "--ignore")) {
            taken[column->index()] = true;
        }
    }
    for (const std::string& condition : options.where) {
        const std::size_t equals = condition.rfind('=');
        if (equals == condition.npos) {
            refuse("--where is {}, expected COLUMN=VALUE", excerpt(condition));
        }
        const std::string text(trim(condition.substr(equals + 1)));
        d_conditions.push_back({ find(condition.substr(0, equals), "--where")->index(),
                                 text,
                                 to_number(text) });
    }
    for (const Column& column : d_columns) {
        if (!taken[column.index()]) {
            d_free.push_back(&column);
        }
    }
}

bool Survey::wanted() const
{
    return std::all_of(
        d_conditions.begin(), d_conditions.end(), [&](const Condition& condition) {
            const std::string_view cell = cells()[condition.index];
            const auto number = to_number(cell);
            if (!number || !condition.number) {
                return cell == condition.text;
            }
            return std::abs(*number - *condition.number) <=
                   frequency_tolerance / 2 * std::abs(*number);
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
    return &d_columns[find_column(d_columns, wanted, flag)];
}

Columns Survey::find_range(std::string_view wanted, const char* flag) const
{
    const std::size_t colon = wanted.find(':');
    const Column* column = find(wanted.substr(0, colon), flag);
    const Column* const last =
        colon == wanted.npos ? column : find(wanted.substr(colon + 1), flag);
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
