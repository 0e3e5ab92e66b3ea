// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checks.h"

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace gr::irs {

//! A value in a surface description, which knows where it was written. Every accessor
//! refuses a value of another shape or range, naming the file and the line.
struct Entry {
    enum class Shape { empty, scalar, list, map };

    Shape shape = Shape::empty;
    std::shared_ptr<const std::string> file = {};
    int line = 1;
    std::string key = {}; //!< the items of a list have the list's
    std::string scalar = {};
    std::vector<Entry> items = {};

    //! Refuses a map that holds any other key.
    void allow(const std::vector<std::string_view>& keys) const;
    const Entry* find(std::string_view name) const;
    const Entry& at(std::string_view name) const;

    const std::vector<Entry>& list() const;
    const std::string& text() const;
    int integer(int low, int high) const;
    double number(double low, double high) const;
    bool flag() const;
    //! The index of the value among `names`.
    std::size_t choice(const std::vector<std::string_view>& names) const;

    template <typename... Args>
    [[noreturn]] void reject(fmt::format_string<Args...> format, Args&&... args) const
    {
        refuse("{}:{}: {}",
               file ? *file : "",
               line,
               fmt::format(format, std::forward<Args>(args)...));
    }
};

//! The start of `text` in printable ASCII, for a message.
std::string in_ascii(std::string_view text, std::size_t most = 40);

} // namespace gr::irs
