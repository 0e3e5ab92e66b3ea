// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/estimate.h>

namespace gr::irs {

//! A JSON list of results as to_json() writes them, each with its `where`.
std::string to_json(const std::vector<Estimate>& parts);

} // namespace gr::irs
