// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/notation.h"
#include "import/power_column.h"
#include "import/scan.h"

namespace gr::irs {

//! What the columns of a log or a codebook hold.
struct Layout {
    Notation notation = {};
    std::vector<PowerColumn> powers = {}; //!< none in a codebook
    Columns unused = {};
    std::vector<std::string> warnings = {}; //!< of flags that had no use
    std::string automatic_gain = {};        //!< in words, if it may hide the powers
};

//! `free` are the columns that no other flag has taken, and `parts` is the number of
//! times that a codebook would have been run through.
Layout find_layout(const Scan& scan,
                   Columns free,
                   const ReadOptions& options,
                   const NumberedRows* codebook,
                   bool log,
                   std::size_t parts);

} // namespace gr::irs
