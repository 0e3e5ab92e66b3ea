// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gr::irs {

//! How deep the values of a file may lie inside each other.
constexpr int max_nesting = 16;

//! Python writes NaN and Infinity, which JSON lacks. This puts null in their place.
std::string with_nulls(std::string_view text);

//! Other people's JSON, as a list of its values in the order of the text. Node 0 is the
//! whole, and the values inside a node follow it. This takes a fraction of the memory of
//! a tree, and keeps the members' order.
class JsonDocument
{
public:
    static constexpr std::size_t max_values = 4 << 20;

    enum class Kind : std::uint8_t { scalar, list, object };
    //! Python's NaN and Infinity count as null.
    enum class Literal : std::uint8_t { none, null, boolean };

    //! Returns what is wrong with the text as JSON, or "". It refuses one that is too
    //! large or too deep.
    std::string parse(std::string_view text);

    Kind kind(std::size_t node) const { return d_nodes[node].kind; }
    Literal literal(std::size_t node) const { return d_nodes[node].literal; }
    //! How many values the node is made of, itself included.
    std::size_t size(std::size_t node) const { return d_nodes[node].end - node; }
    std::string_view key(std::size_t node) const { return &d_texts[d_nodes[node].key]; }
    //! Of a scalar, trimmed and printable. It is "" for null, and "1" or "0" for a
    //! boolean.
    std::string_view text(std::size_t node) const { return &d_texts[d_nodes[node].text]; }

    std::vector<std::size_t> children(std::size_t node) const;
    std::optional<std::size_t> member(std::size_t node, std::string_view name) const;

private:
    class Events;

    struct Node {
        Kind kind;
        Literal literal;
        std::uint32_t end;       //!< the first node that is not inside it
        std::uint32_t key, text; //!< where they start in d_texts
    };

    std::vector<Node> d_nodes;
    std::string d_texts;
};

} // namespace gr::irs
