// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/names.h"

#include "files/cell.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! The lower-case words of a name, with a space before and after each.
std::string words_of(std::string_view name)
{
    std::string words = " ";
    for (const char c : lower(name.substr(0, 200))) {
        if (is_letter(c) || words.back() != ' ') {
            words += is_letter(c) ? c : ' ';
        }
    }
    return words.back() == ' ' ? words : words + ' ';
}

//! The first of the keys that `text` holds; empty if none.
std::string_view key_in(std::string_view text, std::string_view keys)
{
    for (std::size_t at = 0; at < keys.size();) {
        const std::string_view key = keys.substr(at, keys.find('|', at) - at);
        if (text.find(key) != text.npos) {
            return key;
        }
        at += key.size() + 1;
    }
    return {};
}

} // namespace

bool mentions(std::string_view name, std::string_view keys)
{
    return !key_in(words_of(name), keys).empty();
}

Role role_of(std::string_view name)
{
    // The first row that matches counts.
    static constexpr std::pair<Role, std::string_view> roles[] = {
        { Role::other, " tx|transmit|noise| std|samples| levels | temp" },
        { Role::gain, " agc|rx gain|rxgain|lna gain|vga gain|fft gain" },
        { Role::power, "power|pwr|rss|rsrp|snr|sinr|leistung|pegel| prx " },
        { Role::frequency, "freq|hz | fc | carrier" },
        { Role::configuration,
          "pattern|config| conf | confs | cfg|state| code| mask| bits " },
        { Role::configuration, " hex | beam|muster" },
        { Role::position,
          "azim|elevation|angle|dist| pos |position| az |theta| phi |winkel" },
        { Role::other, "time|date|zeit|elapsed|clipped" },
        { Role::configuration, " ris index| ris idx | ris id | ris no | ris num" },
        { Role::counter, " no | nr | id |index| idx | num|counter| row | seq| probe " },
        { Role::counter, " step | iter|unnamed" },
    };
    const std::string words = words_of(name);
    for (const auto& [role, keys] : roles) {
        if (!key_in(words, keys).empty() || (role == Role::power && unit_in(name))) {
            return role;
        }
    }
    if (!digits_in(name).empty() &&
        (words == " ris " || words == " irs " || words == " panel ")) {
        return Role::configuration;
    }
    return words == " t "                      ? Role::other
           : lower(name) == "n" || name == "#" ? Role::counter
                                               : Role::unknown;
}

std::optional<Unit> unit_in(std::string_view name)
{
    if (mentions(name, "dbm |db |dbfs | dbw | dbuv ")) {
        return mentions(name, "dbm ") ? Unit::dbm : Unit::db;
    }
    if (mentions(name, " lin |linear| mw | uw | nw |watt| w ") &&
        words_of(name) != " w ") {
        return Unit::linear;
    }
    return std::nullopt;
}

bool is_unit(std::string_view cell)
{
    const std::string_view units =
        " db dbm dbfs mw hz khz mhz ghz ms us mm cm deg degrees rad hex \u00b0 ";
    return cell.size() <= 1 || cell[0] == '(' || cell[0] == '[' ||
           units.find(" " + lower(cell) + " ") != units.npos;
}

std::string_view variable_of(std::string_view name)
{
    const std::size_t open = name.find_last_not_of("0123456789", name.size() - 2);
    const bool indexed = name.size() > 3 && name.back() == ']' &&
                         open < name.size() - 2 && name[open] == '[';
    return indexed ? name.substr(0, open) : name;
}

Numbered numbered(std::string_view name)
{
    // Digits in an array's own name number nothing.
    const std::size_t own = variable_of(name) == name ? 0 : variable_of(name).size();
    Numbered result = { lower(name.substr(0, own)) };
    int numbers = 0;
    long number = 0;
    bool in_number = false;
    for (const char c : lower(name.substr(own))) {
        if (!is_digit(c) || !in_number) {
            result.stem += is_digit(c) ? '#' : c;
            numbers += is_digit(c) ? 1 : 0;
        }
        in_number = is_digit(c);
        number = in_number ? std::min(number * 10 + (c - '0'), 100'000'000L) : number;
    }
    result.number = numbers == 1 ? std::optional(number) : std::nullopt;
    return numbers == 0 ? Numbered() : result;
}

bool names_elements(const std::string& stem)
{
    const std::string words = words_of(stem);
    return stem == "#" ||
           ((words == " s " || words == " e ") && digits_in(stem).empty()) ||
           mentions(stem, " el | elem| state| phase| bit | cell ");
}

std::optional<std::pair<int, int>> scattering_ports(std::string_view name)
{
    const std::string text = " " + lower(name) + "    ";
    const auto port = [&](std::size_t at) {
        return is_digit(text[at]) && text[at] != '0';
    };
    for (std::size_t at = text.find('s'); at != text.npos; at = text.find('s', at + 1)) {
        if (!is_letter(text[at - 1]) && port(at + 1) && port(at + 2) &&
            !is_digit(text[at + 3])) {
            return std::pair(text[at + 1] - '0', text[at + 2] - '0');
        }
    }
    return std::nullopt;
}

ComplexPart complex_part(std::string_view name)
{
    static constexpr std::pair<ComplexPart::Kind, std::string_view> kinds[] = {
        { ComplexPart::imaginary, "imaginary|imag|quadrature| im | ims | q " },
        { ComplexPart::real, "real|inphase| in phase | re | res | i " },
        { ComplexPart::phase, "phase| deg| rad | arg | ang " },
        { ComplexPart::magnitude, " mag| abs | amp" },
    };
    std::string words = words_of(name);
    for (const auto& [kind, keys] : kinds) {
        if (const std::string_view key = key_in(words, keys); !key.empty()) {
            return { kind,
                     folded(words.erase(words.find(key), key.size())) + digits_in(name) };
        }
    }
    return {};
}

} // namespace gr::irs
