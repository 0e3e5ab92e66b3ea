// SPDX-License-Identifier: GPL-3.0-or-later

// JSON: one document that holds a list of entries, or an entry on each line.

#include "base/checks.h"
#include "files/cell.h"
#include "import/containers/containers.h"
#include "import/containers/split.h"

#include <algorithm>
#include <map>
#include <utility>

namespace gr::irs {
namespace {

using NodeKind = JsonDocument::Kind;

constexpr std::size_t max_bytes = 16 << 20;
//! JSON lines must show within so many lines of the top.
constexpr int most_titles = 50;

//! A table may start with "[0, 1, 1]" or with a title in braces, and is no JSON then.
bool starts_as_json(std::string_view text)
{
    const std::string start = folded(text.substr(0, 200)).substr(0, 2);
    return start == "{\"" || start == "[{" || start == "[[" || start == "[\"";
}

//! Whether an object's members are entries under their names, being all of one form.
bool lists_by_name(const JsonDocument& json, const std::vector<std::size_t>& members)
{
    const auto holds_entries = [&](std::size_t node) {
        return json.kind(node) == NodeKind::list && json.size(node) > 1 &&
               (json.kind(node + 1) == NodeKind::object ||
                !after_prefix(json.text(node + 1), 'x').empty());
    };
    return members.size() > 1 && !holds_entries(members[0]) &&
           std::all_of(members.begin(), members.end(), [&](std::size_t node) {
               return json.kind(node) == json.kind(members[0]) &&
                      json.size(node) == json.size(members[0]);
           });
}

//! Goes down through the objects that wrap the entries, and adds the names of their other
//! members to `left_out`.
std::size_t find_entries(const JsonDocument& json, std::vector<std::size_t>& left_out)
{
    std::size_t node = 0;
    while (json.kind(node) == NodeKind::object) {
        std::vector<std::size_t> members = json.children(node);
        if (lists_by_name(json, members)) {
            return node;
        }
        std::stable_sort(members.begin(), members.end(), [&](auto a, auto b) {
            return json.size(a) > json.size(b);
        });
        if (members.empty() ||
            (json.size(members[0]) == 1 && json.kind(members[0]) == NodeKind::scalar)) {
            return node;
        }
        if (members.size() > 1 && json.size(members[1]) > 8 &&
            4 * json.size(members[1]) > json.size(members[0])) {
            refuse("both {} and {} could be the list of configurations; keep one of them",
                   excerpt(json.key(members[0])),
                   excerpt(json.key(members[1])));
        }
        left_out.insert(left_out.end(), members.begin() + 1, members.end());
        node = members[0];
    }
    return node;
}

//! Lays entries out in columns. A member's name heads its column, and a list, however it
//! is nested, takes a column for each of its values.
class JsonTable : public Table
{
public:
    JsonTable(TextFile file, bool in_lines, bool codebook)
        : Table(file.name(), in_lines ? "line" : "entry"),
          d_file(std::move(file)),
          d_in_lines(in_lines)
    {
        if (!in_lines) {
            read_document();
        }
        std::size_t rows = 0;
        std::size_t values = 0;
        for (JsonTable::rewind(); JsonTable::next(); ++rows) {
            // Entries that share few members would make a vast table of empty cells.
            values += in_lines ? d_json.size(0) : 0;
            in_range("the number of cells in the JSON",
                     rows * names.size(),
                     0,
                     JsonDocument::max_values + 16 * values);
        }
        if (names.empty()) {
            refuse("the JSON holds no list of configurations");
        }
        for (const auto& [key, columns] : d_columns) {
            const bool listed =
                columns.size() > 1 && (!key.empty() || (codebook && d_numbers));
            for (std::size_t i = 0; listed && i < columns.size(); ++i) {
                std::string& own = names[columns[i]];
                own = fmt::format("{}[{}]", key.empty() ? "element" : own, i);
            }
        }
    }

    void rewind() override
    {
        d_file.rewind();
        line = d_titles = d_comments = 0;
        d_begun = false;
    }

    bool next() override
    {
        cells.assign(names.size(), {});
        if (d_in_lines) {
            return next_line();
        }
        if (line == d_entries.size()) {
            return false;
        }
        const std::size_t entry = d_entries[line++];
        if (d_by_name) {
            put(d_columns["id"], 0, "id", d_json.key(entry));
        }
        lay_out(entry, "");
        return true;
    }

    std::string place() const override
    {
        return d_in_lines ? fmt::format("{}:{}", name, line) : Table::place();
    }

    std::string skipped() const override
    {
        const std::uint64_t lines = d_titles + d_comments;
        return lines > 0 ? counted(lines, "line") + " of titles or comments" : left_out;
    }

private:
    void read_document()
    {
        d_file.rewind();
        const std::string text = d_file.rest(max_bytes);
        if (text.size() > max_bytes) {
            refuse("more than the limit of {} MiB of JSON; save the table as CSV",
                   max_bytes >> 20);
        }
        if (const std::string error = d_json.parse(text); !error.empty()) {
            refuse("{}", error);
        }
        std::vector<std::size_t> others;
        const std::size_t list = find_entries(d_json, others);
        d_entries = d_json.children(list);
        d_by_name = d_json.kind(list) == NodeKind::object;
        if (!others.empty()) {
            left_out =
                some(others.size(), "member", " beside the list", d_json.key(others[0]));
        }
    }

    bool next_line()
    {
        while (const auto text = d_file.next()) {
            line = d_file.line();
            unended = !d_file.line_ended();
            if (is_blank(*text)) {
                continue;
            }
            d_begun = d_begun || starts_as_json(*text);
            if (!d_begun || comment_text(*text).data() != nullptr) {
                ++(d_begun ? d_comments : d_titles);
            } else if (starts_as_json(*text) && d_json.parse(printable(*text)).empty()) {
                unended = false;
                lay_out(0, "");
                return true;
            } else {
                cells.clear();
                return true;
            }
        }
        return false;
    }

    void put(std::vector<std::size_t>& columns,
             std::size_t position,
             const std::string& path,
             std::string_view text)
    {
        if (position == columns.size()) {
            in_range("the number of columns", names.size() + 1, 1, max_columns);
            columns.push_back(names.size());
            names.push_back(path);
            cells.emplace_back();
        }
        cells[columns[position]] = text;
        d_numbers = d_numbers && (!path.empty() || text.empty() || to_number(text));
    }

    void lay_out(std::size_t node, const std::string& path)
    {
        if (d_json.kind(node) == NodeKind::object) {
            for (const std::size_t member : d_json.children(node)) {
                lay_out(member,
                        (path.empty() ? "" : path + ".").append(d_json.key(member)));
            }
            return;
        }
        std::vector<std::size_t>& columns = d_columns[lower(path)];
        std::size_t position = 0;
        for (std::size_t at = node; at < node + d_json.size(node); ++at) {
            if (d_json.kind(at) == NodeKind::scalar) {
                put(columns, position++, path, d_json.text(at));
            }
        }
    }

    TextFile d_file;
    bool d_in_lines;
    JsonDocument d_json; //!< the whole file, or its current line
    std::vector<std::size_t> d_entries;
    bool d_by_name = false;
    std::map<std::string, std::vector<std::size_t>> d_columns;
    bool d_numbers = true; //!< whether entries that are bare lists hold nothing else
    bool d_begun = false;
    std::uint64_t d_titles = 0;
    std::uint64_t d_comments = 0;
};

} // namespace

std::optional<Container> json_container(TextFile& file)
{
    std::string start;
    int whole = 0;
    bool listed = false;
    file.rewind();
    for (int lines = 0; lines < most_titles && whole < 2 && !listed; ++lines) {
        const std::string_view text = trim(file.next().value_or(""));
        // A document may follow a comment. In a code fence, it is refused as JSON.
        const bool above = text.substr(0, 2) == "//" || text.substr(0, 3) == "```";
        start += start.size() < 2 && !above ? folded(text.substr(0, 200)) : "";
        const bool closed =
            starts_as_json(text) && (text.back() == '}' || text.back() == ']');
        whole += closed ? 1 : 0;
        // A document's entries have commas between them.
        listed = !text.empty() && !above && starts_as_json(start) &&
                 (text.back() == ',' || text[0] == ',') && whole < 2;
    }
    file.rewind();
    if (whole == 2) {
        return Container::json_lines;
    }
    return starts_as_json(start) ? std::optional(Container::json) : std::nullopt;
}

std::unique_ptr<Table>
json_table(TextFile file, Container container, const Wanted& wanted)
{
    const std::string name = file.name();
    return naming(name, [&] {
        return std::make_unique<JsonTable>(
            std::move(file), container == Container::json_lines, wanted.codebook);
    });
}

} // namespace gr::irs
