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
    gain,     //!< the receiver's
    counter,
    other, //!< known, and of no use here
};

enum class Unit { linear, db, dbm, amplitude, iq };

Role role_of(std::string_view name);
std::optional<Unit> unit_in(std::string_view name);

//! Whether the name holds one of the `keys`, which bars separate. A key matches anywhere
//! among the name's lower-case words; a space in it ties it to the end of a word.
bool mentions(std::string_view name, std::string_view keys);

//! Whether the cell could stand in a row of units.
bool is_unit(std::string_view cell);

//! "configs" for "configs[3]"; any other name as it is.
std::string_view variable_of(std::string_view name);

//! A name such as "El 12" as its stem, "el #", and its number. Names with several
//! numbers, such as "r2c3", have a stem but no number.
struct Numbered {
    std::string stem = {};
    std::optional<long> number = {};
};
Numbered numbered(std::string_view name);

//! Whether names with this stem are usually those of elements.
bool names_elements(const std::string& stem);

//! For a name such as "S21 (dB)": the port that receives, and the one that sends.
std::optional<std::pair<int, int>> scattering_ports(std::string_view name);

//! A name such as "Re(S21)" as the part of a complex reading, and what else it says.
struct ComplexPart {
    enum Kind { none, real, imaginary, magnitude, phase } kind = none;
    std::string rest = {};
};
ComplexPart complex_part(std::string_view name);

} // namespace gr::irs
