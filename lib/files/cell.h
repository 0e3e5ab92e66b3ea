// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gr::irs {

// What the text of one cell of a table can be.

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
//! In lower case and without spaces: the form in which labels are compared.
std::string folded(std::string_view text);

//! Valid UTF-8 on one line: control characters become spaces, and stray bytes '?'.
std::string printable(std::string_view text);

void append_utf8(std::string& text, char32_t code);

//! `text` as one word of a shell's command line, in quotes if it needs them.
std::string shell_word(std::string_view text);

//! The start of `text` in quotes, for a message.
std::string excerpt(std::string_view text);

//! "1 row", "2 rows".
std::string counted(std::uint64_t count, const char* noun);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

//! 0 to 15, or −1.
int hex_value(char digit);

bool is_hex(std::string_view text); //!< one or more hex digits and nothing else

//! A finite number as people and spreadsheets write it: with a decimal point or comma,
//! thousands separators, a typographic minus, or a trailing dB, dBm or degree sign.
std::optional<double> to_number(std::string_view cell);

//! A number with an imaginary part: 1-2i, 1 - 2i, (1-2j), 1+-2j or 2j.
std::optional<std::complex<double>> to_complex(std::string_view cell);

//! What follows 0x, !0x, #0x or 0b; empty if the cell starts otherwise.
std::string_view after_prefix(std::string_view cell, char base);

//! Whether the cell lists three or more one-digit states, as "0 1 1" and "[0, 1, 1]" do.
bool is_digit_list(std::string_view cell);

std::string digits_in(std::string_view cell);

//! Whether the cell is a number or a configuration, unlike a name, a date or a remark.
bool is_value(std::string_view cell);

} // namespace gr::irs
