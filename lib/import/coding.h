// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/column.h"
#include "surface/surface.h"

namespace gr::irs {

//! How the numbers in a file stand for states.
struct Coding {
    int levels = 2;
    std::string words = {}; //!< such as "from 1" or "in degrees"; empty for state indices
    //! The state of each number, in the order of the numbers. Others are mistakes.
    std::vector<std::pair<double, std::uint8_t>> states = {};
    std::vector<double> values = {};     //!< the reverse; empty for state indices
    std::vector<Complex> responses = {}; //!< if the phases are not evenly spaced
    //! 360 or 2π if the numbers are phases of any value; `states` is then empty.
    double turn = 0.0;
    bool learned = false; //!< the numbers are voltages, whose responses are not known
};

//! Continuous phases are kept in this many steps, of 1.4 degrees.
constexpr int continuous_levels = 256;

//! For phases of any value. `name` is degrees or radians.
Coding continuous_coding(const std::string& name);

//! From all the numbers that stand for states. `name` and `levels` are the flags' values,
//! "" and 0 if not given.
Coding find_coding(Histogram histogram, const std::string& name, int levels);

} // namespace gr::irs
