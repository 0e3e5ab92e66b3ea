// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/column.h"

namespace gr::irs {

//! The column that holds the power, among those that the configuration leaves.
const Column& find_power(const Columns& columns);

//! `flag` is the value of --unit, or "".
Unit find_unit(const Column& column, const std::string& flag);

const char* to_words(Unit unit);

//! The linear power in a cell; nothing if it is_missing().
std::optional<double> read_power(std::string_view cell, Unit unit);

} // namespace gr::irs
