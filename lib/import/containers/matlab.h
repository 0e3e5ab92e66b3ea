// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/containers/arrays.h"

namespace gr::irs {

//! matio's copy of the numbers at the limit, ours, and the nodes of cells and structs.
constexpr std::uint64_t max_matlab_bytes = 24 * std::uint64_t{ max_array_values };
constexpr int max_matlab_s = 60;

//! Runs read_with_matio() in a process of its own, so that a damaged file cannot harm the
//! caller.
Arrays read_matlab(const std::string& path, const Unpacking& unpacking);

//! Only for a process that may crash, and that ends afterwards.
Arrays read_with_matio(const std::string& path, const Unpacking& unpacking);

//! For version 5. matio takes a compressed variable that is cut short or corrupt for
//! whole, and needs minutes for one that nests deeply. This tests the first `most_bytes`
//! of each.
bool packing_is_sound(const std::string& path, std::uint64_t most_bytes);

//! Nothing tells a damaged file from one that passes a limit.
[[noreturn]] void refuse_damage(const char* more = "");

} // namespace gr::irs
