// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

namespace gr::irs::app {

//! One line of standard input, as linear powers that Search::tell() takes. Nothing at the
//! end of the input, or at an interrupt. Of several, one that is `nan` or `-` was missed.
std::optional<std::vector<double>> read_powers(int receivers, int bands, bool in_db);

} // namespace gr::irs::app
