// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/scan.h"

#include "base/checks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace gr::irs {

Scan::Scan(std::unique_ptr<Table> opened, const ReadOptions& options)
    : d_table(std::move(opened))
{
    Table& table = *d_table;
    table.units.resize(table.names.size());
    d_columns.reserve(table.names.size());
    for (std::size_t i = 0; i < table.names.size(); ++i) {
        d_all.push_back(&d_columns.emplace_back(i, table.names[i], table.units[i]));
    }
    choose_columns(options);
    std::string section;
    for (table.rewind(); table.next();) {
        if (table.unended && cut()) {
            d_cut_line = table.line;
        } else if (table.ragged() || !wanted()) {
            // The second pass counts a ragged row, when it can say what is missing.
            d_unwanted += table.ragged() ? 0 : 1;
        } else {
            if (d_rows++ == 0) {
                d_first_row.assign(table.cells.begin(), table.cells.end());
            }
            const std::string_view* cell = table.cells.data();
            for (Column& column : d_columns) {
                column.add(*cell++);
            }
            if (d_rows == 1 || table.section != section) {
                section = table.section;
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

void Scan::refuse_no_match()
{
    for (const Selection& selection : d_selections) {
        Condition condition(selection.column());
        bool matches = false;
        for (rewind(); !matches && d_table->next();) {
            if (!d_table->ragged()) {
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

void Scan::choose_columns(const ReadOptions& options)
{
    d_free = d_all;
    for (const std::string& ignored : options.ignore) {
        const Columns columns = find_all(ignored, "--ignore");
        d_sections_ignored =
            d_sections_ignored || without({ &d_sections }, columns).empty();
        d_free = without(d_free, columns);
    }
    for (const std::string& condition : options.where) {
        const std::size_t equals = condition.rfind('=');
        if (equals == condition.npos) {
            refuse("--where is {}, expected COLUMN=VALUE", excerpt(condition));
        }
        d_selections.emplace_back(*find(condition.substr(0, equals), "--where"),
                                  condition.substr(equals + 1));
    }
}

bool Scan::wanted() const
{
    return std::all_of(d_selections.begin(), d_selections.end(), [&](const auto& s) {
        return s.keeps(cell(s.column()));
    });
}

bool Scan::cut()
{
    const Cells& cells = d_table->cells;
    if (d_table->ragged()) {
        return cells.size() < d_columns.size();
    }
    Column& last = d_columns.back();
    last.finish();
    return d_rows > 0 && last.cut_short(cells.back());
}

//! By the whole name, else by its first word or its variable, else by its last key.
Columns Scan::named(std::string_view wanted) const
{
    const std::string name = lower(wanted);
    const auto ends_in_key = [](std::string_view path, std::string_view key) {
        return !key.empty() && path.size() > key.size() &&
               path.substr(path.size() - key.size() - 1) == fmt::format(".{}", key);
    };
    std::array<Columns, 5> found;
    for (const Column* column : d_all) {
        const std::string own = lower(column->name());
        const char after = own.rfind(name, 0) == 0 ? own[name.size()] : 'a';
        const std::array<bool, 5> matches = {
            own == name,
            after == ' ' || after == '[',
            !is_letter(after) && !is_digit(after),
            ends_in_key(variable_of(own), name) || ends_in_key(name, variable_of(own)),
            name == "frequency" && column->role() == Role::frequency
        };
        for (std::size_t i = 0; i < matches.size(); ++i) {
            if (matches[i] && !name.empty()) {
                found[i].push_back(column);
            }
        }
    }
    found[0] = found[0].empty() && name == "section" ? Columns{ &d_sections } : found[0];
    const auto filled = [](const Columns& columns) { return !columns.empty(); };
    return *std::find_if(found.begin(), found.end() - 1, filled);
}

Columns Scan::find_all(std::string_view wanted, const char* flag) const
{
    wanted = trim(wanted);
    const std::size_t comma = wanted.find(',');
    const std::size_t colon = wanted.find(':');
    if (const auto number = comma == wanted.npos ? to_number(wanted) : std::nullopt;
        number && *number == std::floor(*number)) {
        if (*number < 1 || *number > d_all.size()) {
            refuse("{} names column {}, expected 1 to {}", flag, *number, d_all.size());
        }
        return { d_all[*number - 1] };
    }
    Columns found = named(wanted);
    if (found.empty() && comma != wanted.npos) {
        for (std::size_t at = 0, end = 0; end < wanted.size(); at = end + 1) {
            end = std::min(wanted.find(',', at), wanted.size());
            const Columns more = find_all(wanted.substr(at, end - at), flag);
            if (without(more, found) != more) {
                refuse("{} names column {} twice", flag, more[0]->label());
            }
            found.insert(found.end(), more.begin(), more.end());
        }
    } else if (found.empty() && colon != wanted.npos) {
        found = { find(wanted.substr(0, colon), flag) };
        const Column* const last = find(wanted.substr(colon + 1), flag);
        if (found[0] == &d_sections || last == &d_sections) {
            refuse("{} names a range of columns, and the section is in none", flag);
        }
        while (found.back() != last) {
            found.push_back(found.back() + (found.back() < last ? 1 : -1));
        }
    } else if (found.empty() ||
               (found.size() > 1 && found[0]->name() == found[1]->name())) {
        refuse("{} names {}, but {} of that name; give a name or a number of {}",
               flag,
               excerpt(wanted),
               found.empty() ? "there is no column" : "there are several columns",
               labels(found.empty() ? d_all : found));
    }
    return found;
}

const Column* Scan::find(std::string_view wanted, const char* flag) const
{
    const Columns found = find_all(wanted, flag);
    if (found.size() > 1) {
        refuse("{} takes one column, but {} names {}; give its number",
               flag,
               excerpt(wanted),
               labels(found));
    }
    return found[0];
}

std::string Scan::first_cell(const Column& column) const
{
    std::string text = d_first_row[column.index()];
    for (std::size_t at = text.find("\"\""); at != text.npos;
         at = text.find("\"\"", at + 1)) {
        text.erase(at, 1);
    }
    return text;
}

bool Scan::next()
{
    while (d_table->next() && d_table->line != d_cut_line) {
        if (d_table->ragged() || wanted()) {
            return true;
        }
    }
    return false;
}

std::vector<std::string> Scan::notes() const
{
    std::vector<std::string> notes;
    if (!d_table->arrangement.empty()) {
        notes.push_back(fmt::format("{}: {}", name(), d_table->arrangement));
    }
    if (const std::string skipped = d_table->skipped(); !skipped.empty()) {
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
