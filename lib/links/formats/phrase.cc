// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/formats/phrase.h"

#include <algorithm>
#include <charconv>

namespace gr::irs {
namespace {

using Match = Phrase::Match;
using Shape = Entry::Shape;
using Type = Answer::Type;

char read_byte(const Entry& entry)
{
    const std::string& text = entry.text();
    const bool hex = text.rfind("0x", 0) == 0 || text.rfind("0X", 0) == 0;
    const char* const end = text.data() + text.size();
    std::uint8_t byte = 0;
    const auto [stop, error] =
        std::from_chars(text.data() + (hex ? 2 : 0), end, byte, hex ? 16 : 10);
    if (error != std::errc() || stop != end) {
        entry.reject("'{}' holds '{}', expected bytes from 0 to 255, such as [0x01, 6]",
                     in_ascii(entry.key),
                     in_ascii(text));
    }
    return static_cast<char>(byte);
}

std::string read_line(const Entry& entry)
{
    std::string line = plain(read_bytes(entry));
    if (line.empty() || line.find_first_of("\r\n") != std::string::npos) {
        entry.reject("'{}' must be one line of text; leave it out if there is none",
                     entry.key);
    }
    return line;
}

Phrase read_phrase(const Entry& entry, Type meaning, Match usual)
{
    if (entry.shape != Shape::map) {
        return { meaning, usual, read_line(entry) };
    }
    const std::vector<std::string_view> keys = {
        "line", "starts", "contains", "bytes", "echo"
    };
    entry.allow(keys);
    const Entry* echo = entry.find("echo");
    if (entry.items.size() != (echo ? 2 : 1)) {
        entry.reject("'{}' needs exactly one of line, starts, contains and bytes",
                     entry.key);
    }
    const Entry& text = entry.items[echo == entry.items.data() ? 1 : 0];
    const auto match =
        static_cast<Match>(std::find(keys.begin(), keys.end(), text.key) - keys.begin());
    if (echo && (meaning != Type::done || match != Match::starts)) {
        echo->reject("'echo' goes only with a reply that 'starts'");
    }
    Phrase phrase = { meaning,
                      match,
                      match == Match::bytes ? read_bytes(text) : read_line(text),
                      echo && echo->flag() };
    if (phrase.text.empty()) {
        text.reject("'bytes' is empty");
    }
    return phrase;
}

bool fits(const Phrase& phrase, const std::string& line)
{
    return phrase.match == Match::line ? line == phrase.text
           : phrase.match == Match::starts
               ? line.rfind(phrase.text, 0) == 0
               : phrase.match == Match::contains && line.find(phrase.text) != line.npos;
}

//! Of the phrases that fit a line, a whole line wins, then a refusal, then the longest.
Answer understand(const std::vector<Phrase>& phrases, const std::string& said)
{
    const auto rank = [](const Phrase& phrase) {
        return std::tuple(phrase.match == Match::line,
                          phrase.meaning == Type::refused,
                          phrase.text.size());
    };
    const std::string line = plain(said);
    const Phrase* best = nullptr;
    for (const Phrase& phrase : phrases) {
        if (fits(phrase, line) && (best == nullptr || rank(phrase) > rank(*best))) {
            best = &phrase;
        }
    }
    Answer answer = { best ? best->meaning : Type::other, 0, said };
    if (best && best->echo) {
        answer.echo = plain(line.substr(best->text.size()));
    }
    return answer;
}

} // namespace

bool is_printable(char byte) { return byte >= ' ' && byte <= '~'; }

std::string plain(std::string line)
{
    line.erase(line.find_last_not_of(" \t\r\n") + 1);
    line.erase(0, line.find_first_not_of(" \t\r\n"));
    for (char& c : line) {
        c = c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
    }
    return line;
}

std::string read_bytes(const Entry& entry)
{
    if (entry.shape == Shape::list) {
        std::string bytes;
        for (const Entry& byte : entry.list()) {
            bytes += read_byte(byte);
        }
        return bytes;
    }
    const std::string& text = entry.text();
    if (std::any_of(text.begin(), text.end(), [](unsigned char c) { return c > 127; })) {
        entry.reject("'{}' is '{}', which is not ASCII; are its quotes straight ones? "
                     "Other bytes go in a list, such as [0xaa, 0x55]",
                     entry.key,
                     in_ascii(text));
    }
    if (text.find("\\n") != std::string::npos || text.find("\\r") != std::string::npos) {
        entry.reject("'{}' holds a backslash; a line end needs double quotes: \"\\n\"",
                     entry.key);
    }
    return text;
}

std::vector<Phrase> read_phrases(const Entry& entry, Type meaning, Match usual)
{
    if (entry.shape != Shape::list) {
        return { read_phrase(entry, meaning, usual) };
    }
    std::vector<Phrase> phrases;
    for (const Entry& item : entry.list()) {
        if (item.scalar.rfind("0x", 0) == 0) {
            item.reject("a list under '{0}' holds alternatives; for bytes write "
                        "{0}: {{bytes: [{1}]}}",
                        entry.key,
                        in_ascii(item.scalar));
        }
        phrases.push_back(read_phrase(item, meaning, usual));
    }
    return phrases;
}

std::optional<Answer> take_phrase(const std::vector<Phrase>& phrases,
                                  std::string& received)
{
    const auto take = [&](std::size_t count) {
        std::string taken = received.substr(0, count);
        received.erase(0, count);
        return taken;
    };
    for (std::size_t at = 0; at < received.size(); ++at) {
        const std::string_view rest = std::string_view(received).substr(at);
        // A bare `a` is no reply where it is a letter of some other talk.
        const bool within_text =
            at > 0 && is_printable(received[at - 1]) && is_printable(rest[0]);
        bool incomplete = false;
        for (const Phrase& phrase : phrases) {
            const std::size_t size = std::min(phrase.text.size(), rest.size());
            if (phrase.match != Match::bytes || within_text ||
                rest.compare(0, size, phrase.text, 0, size) != 0) {
                continue;
            }
            if (size == phrase.text.size()) {
                // What came before it goes first.
                Answer answer;
                answer.type = at > 0 ? Type::other : phrase.meaning;
                answer.said = take(at > 0 ? at : size);
                return answer;
            }
            incomplete = true;
        }
        if (incomplete) {
            break;
        }
        if (rest[0] == '\r' || rest[0] == '\n') {
            return understand(phrases, take(at + 1).substr(0, at));
        }
    }
    return std::nullopt;
}

} // namespace gr::irs
