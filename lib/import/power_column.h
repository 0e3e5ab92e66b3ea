// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/column.h"

namespace gr::irs {

//! Where a row holds one power, and how.
struct PowerColumn {
    const Column* column = nullptr;
    const Column* imaginary = nullptr; //!< if `column` holds the real part
    Unit unit = Unit::linear;

    //! Linear; NaN if the reading is missing.
    double read(const Cells& cells) const;
    std::string unit_words() const;
};

//! The likeliest of the columns that the configuration leaves; two for a `pair`.
Columns find_power(const Columns& columns, bool pair);

//! Joins each real part among `chosen` to its imaginary one among `all`, drops the phases
//! beside other readings, and finds the units. `unit` is the value of --unit, or "".
std::vector<PowerColumn>
as_powers(const Columns& chosen, const Columns& all, const std::string& unit);

} // namespace gr::irs
