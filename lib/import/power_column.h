// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/column.h"

namespace gr::irs {

//! Frequencies that differ by less than this share are one, as an analyser reports it.
constexpr double frequency_tolerance = 1e-5;

//! The column that holds the power, among those that the configuration leaves.
const Column& find_power(const Columns& columns);

//! `flag` is the value of --unit, or "".
Unit find_unit(const Column& column, const std::string& flag);

const char* to_words(Unit unit);

//! The linear power in a cell.
double read_power(std::string_view cell, Unit unit);

//! Refuses a log whose unused columns show several frequencies. Returns a warning for
//! each that suggests several positions.
std::vector<std::string> check_one_channel(const Columns& unused);

} // namespace gr::irs
