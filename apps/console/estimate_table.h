// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/estimate.h>

namespace gr::irs::app {

//! A line for each part of a log that was split with --each.
std::string table_of(const std::vector<Estimate>& parts);

//! The parts' reasons and warnings, each kind once. A hundred angles would repeat each a
//! hundred times, with other figures in it.
std::vector<std::string> remarks_on(const std::vector<Estimate>& parts);

} // namespace gr::irs::app
