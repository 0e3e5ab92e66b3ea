// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

namespace gr::irs::app {

//! A line for each receiver, before and after. Empty if the result is for one strong
//! power.
std::string power_table(const Result& result);

} // namespace gr::irs::app
