// SPDX-License-Identifier: GPL-3.0-or-later

// JSON: one document that holds a list of entries, or an entry on each line.

#include "base/checks.h"
#include "files/cell.h"
#include "import/containers/containers.h"
#include "import/containers/split.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace gr::irs {
namespace {

using Json = nlohmann::json;

constexpr std::size_t max_bytes = 16 << 20;
constexpr std::size_t max_values = 4 << 20;
constexpr std::size_t max_name_bytes = 100;
//! JSON lines must show within so many lines of the top.
constexpr int most_titles = 50;

//! A value, in a list of all values in the order of the file. Those inside it follow it.
//! This takes a fraction of the memory of a tree, and keeps the members' order.
struct Node {
    enum class Kind : std::uint8_t { scalar, list, object };
    Kind kind;
    std::uint32_t end;       //!< the first node that is not inside it
    std::uint32_t key, text; //!< where they start in Document::d_texts
};

//! Python writes NaN and Infinity, which JSON lacks.
std::string with_nulls(std::string_view text)
{
    std::string mended;
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        quoted = quoted != (c == '"');
        if (quoted && c == '\\') {
            mended += text.substr(at++, 2);
        } else if (!quoted &&
                   (text.substr(at, 3) == "NaN" || text.substr(at, 8) == "Infinity")) {
            mended.resize(mended.size() - (at > 0 && text[at - 1] == '-' ? 1 : 0));
            mended += "null";
            at += c == 'N' ? 2 : 7;
        } else {
            mended += c;
        }
    }
    return mended;
}

class Document : public Json::json_sax_t
{
public:
    const Node& operator[](std::size_t node) const { return d_nodes[node]; }
    std::string_view key(std::size_t node) const { return &d_texts[d_nodes[node].key]; }
    std::string_view text(std::size_t node) const { return &d_texts[d_nodes[node].text]; }

    std::vector<std::size_t> children(std::size_t node) const
    {
        std::vector<std::size_t> found;
        for (std::size_t at = node + 1; at < d_nodes[node].end; at = d_nodes[at].end) {
            found.push_back(at);
        }
        return found;
    }

    //! Returns what is wrong with the text as JSON, or "".
    std::string parse(const std::string& text)
    {
        *this = {};
        Json::sax_parse(with_nulls(text), this, Json::input_format_t::json, true, true);
        return d_error;
    }

    bool null() override { return scalar(""); }
    bool boolean(bool value) override { return scalar(value ? "1" : "0"); }
    bool number_integer(std::int64_t n) override { return scalar(std::to_string(n)); }
    bool number_unsigned(std::uint64_t n) override { return scalar(std::to_string(n)); }
    bool number_float(double, const std::string& text) override { return scalar(text); }
    bool string(std::string& text) override { return scalar(text); }
    bool binary(Json::binary_t&) override { return false; }
    bool start_object(std::size_t) override { return open(Node::Kind::object); }
    bool start_array(std::size_t) override { return open(Node::Kind::list); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }
    bool key(std::string& text) override
    {
        d_key = keep(text.substr(0, max_name_bytes));
        return true;
    }
    bool parse_error(std::size_t, const std::string&, const Json::exception& e) override
    {
        const std::string_view cause = e.what();
        d_error = "not valid JSON:" + printable(cause.substr(cause.find(']') + 1, 200));
        return false;
    }

private:
    std::uint32_t keep(const std::string& text)
    {
        const std::size_t start = d_texts.size();
        d_texts.append(trim(printable(text))).push_back('\0');
        return start;
    }
    void add(Node::Kind kind, std::uint32_t text)
    {
        if (d_nodes.size() == max_values) {
            refuse("more than the limit of {} values in JSON; save the table as CSV",
                   max_values);
        }
        const std::uint32_t next = d_nodes.size() + 1;
        d_nodes.push_back({ kind, next, std::exchange(d_key, 0), text });
    }
    bool scalar(const std::string& text)
    {
        add(Node::Kind::scalar, keep(text));
        return true;
    }
    bool open(Node::Kind kind)
    {
        if (d_open.size() == max_nesting) {
            refuse("the JSON is nested deeper than the limit of {} levels", max_nesting);
        }
        d_open.push_back(d_nodes.size());
        add(kind, 0);
        return true;
    }
    bool close()
    {
        d_nodes[d_open.back()].end = d_nodes.size();
        d_open.pop_back();
        return true;
    }

    std::vector<Node> d_nodes;
    std::string d_texts = std::string(1, '\0');
    std::vector<std::size_t> d_open;
    std::uint32_t d_key = 0;
    std::string d_error;
};

//! A table may start with "[0, 1, 1]" or with a title in braces, and is no JSON then.
bool starts_as_json(std::string_view text)
{
    const std::string start = folded(text.substr(0, 200)).substr(0, 2);
    return start == "{\"" || start == "[{" || start == "[[" || start == "[\"";
}

std::string whole_text(TextFile& file)
{
    std::string text;
    file.rewind();
    while (const auto line = file.next()) {
        text.append(*line).push_back('\n');
        if (text.size() > max_bytes) {
            refuse("more than the limit of {} MiB of JSON; save the table as CSV",
                   max_bytes >> 20);
        }
    }
    return text;
}

//! Whether an object's members are entries under their names, being all of one form.
bool lists_by_name(const Document& json, const std::vector<std::size_t>& members)
{
    const auto size = [&](std::size_t node) { return json[node].end - node; };
    const auto holds_entries = [&](std::size_t node) {
        return json[node].kind == Node::Kind::list && size(node) > 1 &&
               (json[node + 1].kind == Node::Kind::object ||
                !after_prefix(json.text(node + 1), 'x').empty());
    };
    return members.size() > 1 && !holds_entries(members[0]) &&
           std::all_of(members.begin(), members.end(), [&](std::size_t node) {
               return json[node].kind == json[members[0]].kind &&
                      size(node) == size(members[0]);
           });
}

//! Goes down through the objects that wrap the entries, and adds the names of their other
//! members to `left_out`.
std::size_t find_entries(const Document& json, std::vector<std::size_t>& left_out)
{
    const auto size = [&](std::size_t node) { return json[node].end - node; };
    std::size_t node = 0;
    while (json[node].kind == Node::Kind::object) {
        std::vector<std::size_t> members = json.children(node);
        if (lists_by_name(json, members)) {
            return node;
        }
        std::stable_sort(members.begin(), members.end(), [&](auto a, auto b) {
            return size(a) > size(b);
        });
        if (members.empty() ||
            (size(members[0]) == 1 && json[members[0]].kind == Node::Kind::scalar)) {
            return node;
        }
        if (members.size() > 1 && size(members[1]) > 8 &&
            4 * size(members[1]) > size(members[0])) {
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
            values += in_lines ? d_json[0].end : 0;
            in_range("the number of cells in the JSON",
                     rows * names.size(),
                     0,
                     max_values + 16 * values);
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
        if (const std::string error = d_json.parse(whole_text(d_file)); !error.empty()) {
            refuse("{}", error);
        }
        std::vector<std::size_t> others;
        const std::size_t list = find_entries(d_json, others);
        d_entries = d_json.children(list);
        d_by_name = d_json[list].kind == Node::Kind::object;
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
        if (d_json[node].kind == Node::Kind::object) {
            for (const std::size_t member : d_json.children(node)) {
                lay_out(member,
                        (path.empty() ? "" : path + ".").append(d_json.key(member)));
            }
            return;
        }
        std::vector<std::size_t>& columns = d_columns[lower(path)];
        std::size_t position = 0;
        for (std::size_t at = node; at < d_json[node].end; ++at) {
            if (d_json[at].kind == Node::Kind::scalar) {
                put(columns, position++, path, d_json.text(at));
            }
        }
    }

    TextFile d_file;
    bool d_in_lines;
    Document d_json; //!< the whole file, or its current line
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
        start += start.size() < 2 ? folded(text.substr(0, 200)) : "";
        const bool closed =
            starts_as_json(text) && (text.back() == '}' || text.back() == ']');
        whole += closed ? 1 : 0;
        // A document's entries have commas between them.
        listed = !text.empty() && starts_as_json(start) &&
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
