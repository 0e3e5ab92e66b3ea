// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/json_table.h"

#include "base/checks.h"
#include "files/cell.h"
#include "import/split.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace gr::irs {
namespace {

using Json = nlohmann::json;

constexpr std::size_t max_bytes = 16 << 20;
constexpr std::size_t max_depth = 16;
constexpr std::size_t max_values = 4 << 20;
constexpr std::size_t max_name_bytes = 100;

//! A value, in a list of all values in the order of the file. Those inside it follow it.
//! This takes a fraction of the memory of a tree, and keeps the members' order.
struct Node {
    enum class Kind : std::uint8_t { scalar, list, object };
    Kind kind;
    std::uint32_t end;       //!< the first node that is not inside it
    std::uint32_t key, text; //!< where they start in Document::d_texts
};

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
        refuse("not valid JSON:{}", printable(cause.substr(cause.find(']') + 1, 200)));
    }

private:
    //! Without tabs and quotes, so that it stays one cell of a line.
    std::uint32_t keep(const std::string& text)
    {
        const std::size_t start = d_texts.size();
        d_texts.append(printable(text)).push_back('\0');
        std::replace(d_texts.begin() + start, d_texts.end(), '"', '\'');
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
        if (d_open.size() == max_depth) {
            refuse("the JSON is nested deeper than the limit of {} levels", max_depth);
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
};

//! A table may start with "[0, 1, 1]" or with a title in braces, and is no JSON then.
bool starts_as_json(TextFile& file)
{
    std::string start;
    while (start.size() < 2) {
        const auto line = file.next();
        if (!line) {
            return false;
        }
        for (std::size_t i = 0; i < line->size() && start.size() < 2; ++i) {
            start += trim(line->substr(i, 1));
        }
    }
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
class Layout
{
public:
    explicit Layout(const Document& json) : d_json(json) {}

    std::string line(std::size_t entry, bool named)
    {
        std::fill(d_cells.begin(), d_cells.end(), std::string_view());
        if (named) {
            put("id", 0, d_json.key(entry));
        }
        place(entry, "");
        std::string text;
        for (const std::string_view cell : d_cells) {
            text.append(cell).push_back('\t');
        }
        return text;
    }

    const std::vector<std::string>& names() const { return d_names; }

private:
    void put(const std::string& name, std::size_t position, std::string_view text)
    {
        std::vector<std::size_t>& columns = d_columns[name];
        if (position == columns.size()) {
            in_range("the number of columns", d_names.size() + 1, 1, max_columns);
            columns.push_back(d_names.size());
            d_names.push_back(name);
            d_cells.emplace_back();
        }
        d_cells[columns[position]] = text;
    }

    void place(std::size_t node, const std::string& name)
    {
        if (d_json[node].kind == Node::Kind::object) {
            for (const std::size_t member : d_json.children(node)) {
                place(member, std::string(d_json.key(member)));
            }
            return;
        }
        std::size_t position = 0;
        for (std::size_t at = node; at < d_json[node].end; ++at) {
            if (d_json[at].kind == Node::Kind::scalar) {
                put(name, position++, d_json.text(at));
            }
        }
    }

    const Document& d_json;
    std::map<std::string, std::vector<std::size_t>> d_columns;
    std::vector<std::string> d_names;
    Cells d_cells;
};

//! The longest list holds the elements. Naming them so keeps one that never changes, and
//! keeps a number beside them out.
void name_elements(std::vector<std::string>& names, bool all_numbers)
{
    std::map<std::string, std::size_t> counts;
    for (const std::string& name : names) {
        ++counts[name];
    }
    const auto longest = std::max_element(
        counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; });
    std::size_t element = 0;
    for (std::string& name : names) {
        if (longest->second > 1 && name == longest->first &&
            (!name.empty() || all_numbers)) {
            name = "element " + std::to_string(element++);
        }
    }
}

JsonTable table_of(const Document& json)
{
    std::vector<std::size_t> others;
    const std::size_t list = find_entries(json, others);
    JsonTable table;
    Layout layout(json);
    std::size_t cells = 0;
    for (const std::size_t entry : json.children(list)) {
        table.lines.push_back(layout.line(entry, json[list].kind == Node::Kind::object));
        cells = table.lines.size() * std::max<std::size_t>(layout.names().size(), 1);
        in_range("the number of cells in the JSON", cells, 1, max_values);
    }
    TableShape& shape = table.shape;
    shape.names = layout.names();
    if (shape.names.empty()) {
        refuse("the JSON holds no list of configurations");
    }
    const auto first = json.children(list).front();
    bool all_numbers = true;
    for (std::size_t at = first; at < json[first].end; ++at) {
        const std::string_view text = json.text(at);
        all_numbers = all_numbers && (text.empty() || to_number(text));
    }
    name_elements(shape.names, all_numbers);
    shape.separator = '\t';
    shape.width = shape.filled_width = shape.names.size();
    shape.units.resize(shape.width);
    if (!others.empty()) {
        table.left_out = fmt::format("{} beside the list ({}{})",
                                     counted(others.size(), "member"),
                                     excerpt(json.key(others[0])),
                                     others.size() > 1 ? " ..." : "");
    }
    return table;
}

} // namespace

std::optional<JsonTable> read_json_table(TextFile& file)
{
    if (!starts_as_json(file)) {
        file.rewind();
        return std::nullopt;
    }
    try {
        Document json;
        Json::sax_parse(whole_text(file), &json, Json::input_format_t::json, true, true);
        return table_of(json);
    } catch (const std::invalid_argument& error) {
        const std::string_view cause = error.what();
        if (cause.substr(0, file.name().size() + 1) == file.name() + ":") {
            throw;
        }
        refuse("{}: {}", file.name(), cause);
    }
}

} // namespace gr::irs
