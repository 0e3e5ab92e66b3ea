// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/json_document.h"

#include "base/checks.h"
#include "files/cell.h"

#include <nlohmann/json.hpp>

#include <utility>

namespace gr::irs {
namespace {

constexpr std::size_t max_member_name_bytes = 100;

} // namespace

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

class JsonDocument::Events : public nlohmann::json::json_sax_t
{
public:
    explicit Events(JsonDocument& document) : d_document(document) {}

    bool null() override { return scalar("", Literal::null); }
    bool boolean(bool value) override
    {
        return scalar(value ? "1" : "0", Literal::boolean);
    }
    bool number_integer(std::int64_t n) override { return scalar(std::to_string(n)); }
    bool number_unsigned(std::uint64_t n) override { return scalar(std::to_string(n)); }
    bool number_float(double, const std::string& text) override { return scalar(text); }
    bool string(std::string& text) override { return scalar(text); }
    bool binary(nlohmann::json::binary_t&) override { return false; }
    bool start_object(std::size_t) override { return open(Kind::object); }
    bool start_array(std::size_t) override { return open(Kind::list); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }
    bool key(std::string& text) override
    {
        d_key = keep(text.substr(0, max_member_name_bytes));
        return true;
    }
    bool parse_error(std::size_t,
                     const std::string&,
                     const nlohmann::json::exception& e) override
    {
        const std::string_view cause = e.what();
        error = "not valid JSON:" + printable(cause.substr(cause.find(']') + 1, 200));
        return false;
    }

    std::string error;

private:
    std::uint32_t keep(const std::string& text)
    {
        const std::size_t start = d_document.d_texts.size();
        d_document.d_texts.append(trim(printable(text))).push_back('\0');
        return start;
    }

    void add(Kind kind, Literal literal, std::uint32_t text)
    {
        std::vector<Node>& nodes = d_document.d_nodes;
        if (nodes.size() == max_values) {
            refuse("more than the limit of {} values in JSON; save the table as CSV",
                   max_values);
        }
        const std::uint32_t next = nodes.size() + 1;
        nodes.push_back({ kind, literal, next, std::exchange(d_key, 0), text });
    }

    bool scalar(const std::string& text, Literal literal = Literal::none)
    {
        add(Kind::scalar, literal, keep(text));
        return true;
    }

    bool open(Kind kind)
    {
        if (d_open.size() == max_nesting) {
            refuse("the JSON is nested deeper than the limit of {} levels", max_nesting);
        }
        d_open.push_back(d_document.d_nodes.size());
        add(kind, Literal::none, 0);
        return true;
    }

    bool close()
    {
        d_document.d_nodes[d_open.back()].end = d_document.d_nodes.size();
        d_open.pop_back();
        return true;
    }

    JsonDocument& d_document;
    std::vector<std::size_t> d_open;
    std::uint32_t d_key = 0;
};

std::string JsonDocument::parse(std::string_view text)
{
    d_nodes.clear();
    d_texts.assign(1, '\0');
    Events events(*this);
    nlohmann::json::sax_parse(
        with_nulls(text), &events, nlohmann::json::input_format_t::json, true, true);
    return events.error;
}

std::vector<std::size_t> JsonDocument::children(std::size_t node) const
{
    std::vector<std::size_t> found;
    for (std::size_t at = node + 1; at < d_nodes[node].end; at = d_nodes[at].end) {
        found.push_back(at);
    }
    return found;
}

std::optional<std::size_t> JsonDocument::member(std::size_t node,
                                                std::string_view name) const
{
    for (const std::size_t child : children(node)) {
        if (key(child) == name) {
            return child;
        }
    }
    return std::nullopt;
}

} // namespace gr::irs
