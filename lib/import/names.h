// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gr::irs {

// What the name of a column says.

enum class Role {
    unknown,
    power,
    configuration, //!< whole, or as a row number
    frequency,
    position, //!< an angle or a place, of which a log usually holds one
    counter,
    other, //!< known, and of no use here
};

enum class Unit { linear, db, dbm, amplitude };

Role role_of(std::string_view name);
std::optional<Unit> unit_in(std::string_view name);

//! Whether the cell could stand in a row of units.
bool is_unit(std::string_view cell);

//! A name such as "El 12" as its stem, "el #", and its number. Names with several
//! numbers, such as "r2c3", have a stem but no number.
struct Numbered {
    std::string stem = {};
    std::optional<long> number = {};
};
Numbered numbered(std::string_view name);

//! Whether names with this stem are usually those of elements.
bool names_elements(const std::string& stem);

} // namespace gr::irs
