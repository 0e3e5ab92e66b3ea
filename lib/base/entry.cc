// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/entry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

namespace gr::irs {
namespace {

template <typename T>
T parse(const Entry& setting, T low, T high, const char* expected)
{
    std::string_view text = setting.text();
    if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
        text.remove_prefix(1);
    }
    T value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc() || end != text.end() || !(value >= low && value <= high)) {
        setting.reject("'{}' is '{}', expected {} from {} to {}",
                       in_ascii(setting.key),
                       in_ascii(setting.scalar),
                       expected,
                       low,
                       high);
    }
    return value;
}

} // namespace

void Entry::allow(const std::vector<std::string_view>& keys) const
{
    if (shape != Shape::map) {
        reject("expected 'key: value' lines here, with keys among {}",
               fmt::join(keys, ", "));
    }
    for (const Entry& item : items) {
        if (std::find(keys.begin(), keys.end(), item.key) == keys.end()) {
            item.reject("unknown key '{}', expected one of {}",
                        in_ascii(item.key),
                        fmt::join(keys, ", "));
        }
    }
}

const Entry* Entry::find(std::string_view name) const
{
    if (shape != Shape::map) {
        reject("expected 'key: value' lines here, such as '{}: ...'", name);
    }
    const auto item = std::find_if(
        items.begin(), items.end(), [&](const Entry& s) { return s.key == name; });
    return item == items.end() ? nullptr : &*item;
}

const Entry& Entry::at(std::string_view name) const
{
    const Entry* item = find(name);
    if (item == nullptr) {
        reject("'{}' is missing", name);
    }
    return *item;
}

const std::vector<Entry>& Entry::list() const
{
    if (shape != Shape::list || items.empty()) {
        reject("'{}' must be a list such as [0, 1], and not an empty one", in_ascii(key));
    }
    return items;
}

const std::string& Entry::text() const
{
    if (shape == Shape::empty) {
        reject("'{}' has no value; text that starts with # needs quotes", in_ascii(key));
    }
    if (shape != Shape::scalar) {
        reject("'{}' must be a single value", in_ascii(key));
    }
    return scalar;
}

int Entry::integer(int low, int high) const
{
    return parse(*this, low, high, "a whole number");
}

double Entry::number(double low, double high) const
{
    return parse(*this, low, high, "a number");
}

bool Entry::flag() const
{
    const std::string& word = text();
    if (word == "True" || word == "TRUE" || word == "False" || word == "FALSE") {
        return word[0] == 'T';
    }
    return choice({ "true", "false" }) == 0;
}

std::size_t Entry::choice(const std::vector<std::string_view>& names) const
{
    const auto name = std::find(names.begin(), names.end(), text());
    if (name == names.end()) {
        reject("'{}' is '{}', expected one of {}",
               in_ascii(key),
               in_ascii(scalar),
               fmt::join(names, ", "));
    }
    return name - names.begin();
}

std::string in_ascii(std::string_view text, std::size_t most)
{
    std::string shown;
    for (const unsigned char c : text.substr(0, most)) {
        shown += c >= ' ' && c <= '~' ? std::string(1, c) : fmt::format("\\x{:02x}", c);
    }
    return text.size() > most ? shown + "..." : shown;
}

} // namespace gr::irs
