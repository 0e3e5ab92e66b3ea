// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::irs {

//! One state index per element, element 0 first.
using Configuration = std::vector<std::uint8_t>;

} // namespace gr::irs
