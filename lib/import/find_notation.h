// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/notation.h"

namespace gr::irs {

//! Finds the configuration among the columns of a log, or of a codebook if there is no
//! `power`. `codebook` is the one that options.codebook names, or null. `parts` is the
//! number into which --each divides the rows.
Notation find_notation(const Columns& columns,
                       const ReadOptions& options,
                       const NumberedRows* codebook,
                       bool power,
                       std::size_t parts);

//! The same, where the user has said which columns hold it.
Notation notation_in(const Columns& columns,
                     const ReadOptions& options,
                     const NumberedRows* codebook);

} // namespace gr::irs
