// SPDX-License-Identifier: GPL-3.0-or-later

// The formats `text` and `hex`: a command is one line, and so is a reply.

#include "links/formats/wire_format.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace gr::irs {
namespace {

std::string read_text(const Entry& wire, const char* key, const char* fallback = "")
{
    const Entry* setting = wire.find(key);
    if (setting == nullptr) {
        return fallback;
    }
    const std::string& text = setting->text();
    if (std::any_of(text.begin(), text.end(), [](unsigned char c) { return c > 127; })) {
        setting->reject("'{}' is '{}', which is not ASCII; are its quotes straight ones?",
                        key,
                        in_ascii(text));
    }
    if (text.find("\\n") != std::string::npos || text.find("\\r") != std::string::npos) {
        setting->reject("'{}' holds a backslash; a line end needs double quotes: \"\\n\"",
                        key);
    }
    return text;
}

//! Lower case, with no space around it.
std::string plain(std::string line)
{
    line.erase(line.find_last_not_of(" \t\r\n") + 1);
    line.erase(0, line.find_first_not_of(" \t\r\n"));
    for (char& c : line) {
        c = c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
    }
    return line;
}

std::string read_line(const Entry& wire, const char* key)
{
    std::string line = plain(read_text(wire, key));
    if (wire.find(key) &&
        (line.empty() || line.find_first_of("\r\n") != std::string::npos)) {
        wire.at(key).reject(
            "'{}' must be one line of text; leave it out if there is none", key);
    }
    return line;
}

bool begins(const std::string& line, const std::string& start)
{
    return !start.empty() && line.compare(0, start.size(), start) == 0;
}

class Lines : public ByteFormat
{
public:
    using Body = std::function<std::string(const Bits&)>;

    Lines(const Description& surface, Body body)
        : d_body(std::move(body)),
          d_prefix(read_text(surface.wire, "prefix")),
          d_reply(read_line(surface.wire, "reply")),
          d_answer(read_line(surface.wire, "answer")),
          d_banner(read_line(surface.wire, "banner"))
    {
        const Entry& wire = surface.wire;
        if (wire.find("prefix") && d_prefix.empty()) {
            wire.at("prefix").reject(
                "'prefix' is empty; text that starts with ! needs quotes");
        }
        d_traits.baud = read_baud(wire);
        d_traits.replies = !d_reply.empty();
        d_traits.terminator = read_text(wire, "suffix", "\n");
        d_traits.shortest_bytes = line(Bits(surface.length)).size();
        if (wire.find("query") || wire.find("answer")) {
            if (read_line(wire, "query").empty() || d_answer.empty() || d_reply.empty()) {
                wire.reject("'query' and 'answer' go together, and need a 'reply'");
            }
            if (begins(d_reply, d_answer)) {
                wire.at("answer").reject(
                    "'answer' must differ from the start of 'reply'");
            }
            d_traits.query = read_text(wire, "query") + d_traits.terminator;
        }
    }

    Traits traits() const override { return d_traits; }

    std::string command(const Bits& bits, std::uint8_t) const override
    {
        return line(bits);
    }

    std::optional<Answer> take_answer(std::string& received) const override
    {
        const std::size_t end = received.find_first_of("\r\n");
        if (end == std::string::npos) {
            return std::nullopt;
        }
        const std::string said = plain(received.substr(0, end));
        received.erase(0, end + 1);
        using Type = Answer::Type;
        return Answer{ d_traits.replies && said == d_reply ? Type::done
                       : begins(said, d_answer)            ? Type::queried
                       : begins(said, d_banner)            ? Type::banner
                                                           : Type::other };
    }

private:
    std::string line(const Bits& bits) const
    {
        return d_prefix + d_body(bits) + d_traits.terminator;
    }

    Body d_body;
    std::string d_prefix;
    std::string d_reply;
    std::string d_answer;
    std::string d_banner;
    Traits d_traits;
};

} // namespace

WireFormat make_text_format(const Description& surface)
{
    const Entry& wire = surface.wire;
    wire.allow({ "format",
                 "baud",
                 "prefix",
                 "separator",
                 "suffix",
                 "reply",
                 "query",
                 "answer",
                 "banner" });
    const int width = surface.code_width();
    if (surface.length % width != 0) {
        wire.reject("{} bits do not divide into numbers of {} bits; set 'length'",
                    surface.length,
                    width);
    }
    const std::string separator = read_text(wire, "separator", " ");
    return std::make_unique<Lines>(surface, [width, separator](const Bits& bits) {
        return fmt::format("{}", fmt::join(to_words(bits, width), separator));
    });
}

WireFormat make_hex_format(const Description& surface)
{
    surface.wire.allow(
        { "format", "baud", "prefix", "suffix", "reply", "query", "answer", "banner" });
    return std::make_unique<Lines>(surface, [](const Bits& bits) {
        std::string digits;
        for (const unsigned word : to_words(bits, 4)) {
            digits += "0123456789ABCDEF"[word];
        }
        return digits;
    });
}

} // namespace gr::irs
