// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/cell.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace gr::irs {
namespace {

constexpr std::size_t max_number_bytes = 64;

bool remove_prefix(std::string_view& text, std::string_view prefix)
{
    const bool found = text.substr(0, prefix.size()) == prefix;
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

bool remove_suffix(std::string_view& text, std::string_view suffix)
{
    const bool found = text.size() >= suffix.size() &&
                       text.substr(text.size() - suffix.size()) == suffix;
    text.remove_suffix(found ? suffix.size() : 0);
    return found;
}

//! The length of the UTF-8 sequence that starts `text`, or 0 if it is not valid.
std::size_t sequence_length(std::string_view text)
{
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = lead < 0x80   ? 1
                               : lead < 0xc2 ? 0
                               : lead < 0xe0 ? 2
                               : lead < 0xf0 ? 3
                               : lead < 0xf5 ? 4
                                             : 0;
    if (length < 2 || length > text.size()) {
        return length == 1 ? 1 : 0;
    }
    char32_t code = lead & (0x7f >> length);
    for (std::size_t i = 1; i < length; ++i) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3f);
    }
    constexpr std::array<char32_t, 5> lowest = { 0, 0, 0x80, 0x800, 0x10000 };
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code >= lowest[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

std::optional<double> plain_number(std::string_view text)
{
    double value = 0.0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value)) {
        return std::nullopt;
    }
    return value;
}

//! Removes a mark between thousands. It is one only before exactly three digits.
bool remove_grouping(std::string_view& text, char decimal)
{
    std::string_view rest = text;
    const bool mark = (decimal != ',' && remove_prefix(rest, ",")) ||
                      (decimal != '.' && remove_prefix(rest, ".")) ||
                      remove_prefix(rest, "\u00a0") || remove_prefix(rest, "\u202f");
    if (!mark ||
        std::find_if_not(rest.begin(), rest.end(), is_digit) - rest.begin() != 3) {
        return false;
    }
    text = rest;
    return true;
}

std::optional<double> spelled_number(std::string_view text)
{
    for (const char* unit : { "dBm", "dbm", "dB", "\u00b0", "\xb0" }) {
        remove_suffix(text, unit);
    }
    text = trim(text);
    std::array<char, max_number_bytes + 1> plain{};
    std::size_t size = 0;
    if (remove_prefix(text, "-") || remove_prefix(text, "\u2212")) {
        plain[size++] = '-';
    } else {
        remove_prefix(text, "+");
    }
    const std::size_t last = text.find_last_of(".,");
    const bool once = last != text.npos && text.find(text[last]) == last;
    const char decimal = once ? text[last] : '\0';
    if (text.empty() || !(is_digit(text[0]) || text[0] == decimal)) {
        return std::nullopt;
    }
    while (!text.empty()) {
        if (is_digit(text[0]) || !remove_grouping(text, decimal)) {
            plain[size++] = once && text[0] == decimal ? '.' : text[0];
            if (!once && plain[size - 1] == '.') {
                return std::nullopt;
            }
            text.remove_prefix(1);
        }
    }
    return plain_number({ plain.data(), size });
}

} // namespace

std::string_view trim(std::string_view text)
{
    const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\0'; };
    while (!text.empty() && blank(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && blank(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

std::string lower(std::string_view text)
{
    std::string result(text);
    for (char& c : result) {
        c = is_letter(c) ? c | 0x20 : c;
    }
    return result;
}

std::string folded(std::string_view text)
{
    std::string result = lower(text);
    const auto blank = [](char c) { return c == ' ' || c == '\t'; };
    result.erase(std::remove_if(result.begin(), result.end(), blank), result.end());
    return result;
}

std::string printable(std::string_view text)
{
    std::string result;
    while (!text.empty()) {
        const std::size_t length = sequence_length(text);
        if (length == 0) {
            result += '?';
        } else if (length == 1 && (text[0] < ' ' || text[0] == 0x7f)) {
            result += ' ';
        } else {
            result += text.substr(0, length);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

void append_utf8(std::string& text, char32_t code)
{
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(more == 0 ? code : (0xff80 >> more) | (code >> 6 * more));
    for (int i = more - 1; i >= 0; --i) {
        text += static_cast<char>(0x80 | ((code >> 6 * i) & 0x3f));
    }
}

std::string shell_word(std::string_view text)
{
    const auto harmless = [](char c) {
        return is_letter(c) || (c >= '0' && c <= '9') ||
               std::string_view("_.:+-/").find(c) != std::string_view::npos;
    };
    if (std::all_of(text.begin(), text.end(), harmless)) {
        return std::string(text);
    }
    std::string word = "'";
    for (const char c : text) {
        word += c == '\'' ? R"('\'')" : std::string(1, c);
    }
    return word + "'";
}

std::string excerpt(std::string_view text)
{
    constexpr std::size_t most = 40;
    return "'" + printable(text.substr(0, most)) + (text.size() > most ? "...'" : "'");
}

std::string counted(std::uint64_t count, const char* noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

int hex_value(char digit)
{
    static constexpr auto values = [] {
        std::array<signed char, 256> table{};
        for (int c = 0; c < 256; ++c) {
            const int small = c | 0x20;
            table[c] = c >= '0' && c <= '9'           ? c - '0'
                       : small >= 'a' && small <= 'f' ? small - 'a' + 10
                                                      : -1;
        }
        return table;
    }();
    return values[static_cast<unsigned char>(digit)];
}

std::optional<double> to_number(std::string_view cell)
{
    if (cell.empty() || cell.size() > max_number_bytes) {
        return std::nullopt;
    }
    if (cell.size() <= 3 && std::all_of(cell.begin(), cell.end(), is_digit)) {
        int whole = 0;
        for (const char digit : cell) {
            whole = whole * 10 + (digit - '0');
        }
        return whole;
    }
    const auto plain = plain_number(cell);
    return plain ? plain : spelled_number(cell);
}

std::optional<std::complex<double>> to_complex(std::string_view cell)
{
    if (cell.size() > 2 && cell.front() == '(' && cell.back() == ')') {
        cell = trim(cell.substr(1, cell.size() - 2));
    }
    if (cell.empty() || cell.size() > 2 * max_number_bytes ||
        ((cell.back() | 0x20) != 'i' && (cell.back() | 0x20) != 'j')) {
        return std::nullopt;
    }
    std::string text = folded(cell.substr(0, cell.size() - 1));
    for (std::size_t at = 0; (at = text.find("\u2212")) != text.npos;) {
        text.replace(at, 3, "-");
    }
    std::size_t sign = text.find_last_of("+-");
    if (sign != text.npos && sign > 1 && text[sign - 1] == 'e') {
        sign = text.find_last_of("+-", sign - 1);
    }
    sign = sign == text.npos ? 0 : sign;
    std::string_view first = std::string_view(text).substr(0, sign);
    remove_suffix(first, "+");
    const auto real = first.empty() ? 0.0 : to_number(first);
    const auto imaginary = to_number(std::string_view(text).substr(sign));
    if (!real || !imaginary) {
        return std::nullopt;
    }
    return std::complex(*real, *imaginary);
}

std::string_view after_prefix(std::string_view cell, char base)
{
    cell.remove_prefix(!cell.empty() && (cell[0] == '!' || cell[0] == '#') ? 1 : 0);
    const bool found = cell.size() > 2 && cell[0] == '0' && (cell[1] | 0x20) == base;
    return found ? cell.substr(2) : std::string_view();
}

bool is_digit_list(std::string_view cell)
{
    if (cell.size() > 2 && (cell[0] == '[' || cell[0] == '(')) {
        if (cell.back() != (cell[0] == '[' ? ']' : ')')) {
            return false;
        }
        cell = cell.substr(1, cell.size() - 2);
    }
    std::size_t digits = 0;
    bool after_digit = false;
    for (const char c : cell) {
        if (is_digit(c) ? after_digit : c != ' ' && c != ',' && c != '\n') {
            return false;
        }
        after_digit = is_digit(c);
        digits += after_digit ? 1 : 0;
    }
    return digits >= 3;
}

std::string digits_in(std::string_view cell)
{
    std::string digits;
    std::copy_if(cell.begin(), cell.end(), std::back_inserter(digits), is_digit);
    return digits;
}

bool is_hex(std::string_view text)
{
    return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
        return hex_value(c) >= 0;
    });
}

bool is_value(std::string_view cell)
{
    // Without a prefix, a short run of hex digits is more likely a name such as "e12".
    return to_number(cell) || is_hex(after_prefix(cell, 'x')) ||
           (cell.size() >= 4 && is_hex(cell)) || is_digit_list(cell) || to_complex(cell);
}

} // namespace gr::irs
