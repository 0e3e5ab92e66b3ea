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

//! A key matches anywhere; spaces in it tie it to the ends of a word.
bool mentions(const std::string& words, std::initializer_list<const char*> keys)
{
    return std::any_of(keys.begin(), keys.end(), [&](const char* key) {
        return words.find(key) != words.npos;
    });
}

} // namespace

Role role_of(std::string_view name)
{
    const std::string words = words_of(name);
    if (mentions(
            words,
            { " tx", "transmit", "noise", " std", "samples", " levels ", " temp" })) {
        return Role::other;
    }
    if (unit_in(name) || mentions(words,
                                  { "power",
                                    "pwr",
                                    "rss",
                                    "rsrp",
                                    "snr",
                                    "sinr",
                                    "leistung",
                                    "pegel",
                                    " prx " })) {
        return Role::power;
    }
    if (mentions(words, { "freq", "hz ", " fc ", " carrier" })) {
        return Role::frequency;
    }
    if (mentions(words,
                 { "pattern",
                   "config",
                   "state",
                   " code",
                   " mask",
                   " bits ",
                   " hex ",
                   " beam",
                   "muster" })) {
        return Role::configuration;
    }
    if (mentions(words,
                 { "azim",
                   "elevation",
                   "angle",
                   "dist",
                   " pos ",
                   "position",
                   " az ",
                   "theta",
                   " phi ",
                   "winkel" })) {
        return Role::position;
    }
    if (mentions(words, { "time", "date", "zeit", "elapsed", "clipped" }) ||
        words == " t ") {
        return Role::other;
    }
    if (mentions(words,
                 { " no ",
                   " nr ",
                   " id ",
                   "index",
                   " idx ",
                   " num",
                   "counter",
                   " row ",
                   " seq",
                   " probe ",
                   " step ",
                   " iter",
                   "unnamed" }) ||
        lower(name) == "n" || name == "#") {
        return Role::counter;
    }
    return Role::unknown;
}

std::optional<Unit> unit_in(std::string_view name)
{
    const std::string words = words_of(name);
    if (mentions(words, { "dbm " })) {
        return Unit::dbm;
    }
    if (mentions(words, { "db ", "dbfs ", " dbw ", " dbuv " })) {
        return Unit::db;
    }
    if (mentions(words, { " lin ", "linear", " mw ", " uw ", " nw ", "watt" }) ||
        (words != " w " && mentions(words, { " w " }))) {
        return Unit::linear;
    }
    return std::nullopt;
}

bool is_unit(std::string_view cell)
{
    if (cell.size() <= 1 || cell[0] == '(' || cell[0] == '[') {
        return true;
    }
    const std::string_view units =
        " db dbm dbfs mw hz khz mhz ghz ms us mm cm deg degrees rad hex \u00b0 ";
    return units.find(" " + lower(cell) + " ") != units.npos;
}

Numbered numbered(std::string_view name)
{
    Numbered result;
    int numbers = 0;
    long number = 0;
    bool in_number = false;
    for (const char c : lower(name)) {
        if (!is_digit(c)) {
            result.stem += c;
        } else if (!in_number) {
            result.stem += '#';
            ++numbers;
        }
        in_number = is_digit(c);
        number = in_number ? std::min(number * 10 + (c - '0'), 100'000'000L) : number;
    }
    if (numbers == 0) {
        return {};
    }
    result.number = numbers == 1 ? std::optional(number) : std::nullopt;
    return result;
}

bool names_elements(const std::string& stem)
{
    const std::string words = words_of(stem);
    return stem == "#" || words == " s " || words == " e " ||
           mentions(words, { " el ", " elem", " state", " phase", " bit ", " cell " });
}

} // namespace gr::irs
