// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/notation.h"

namespace gr::irs {

//! The columns that hold the configuration of a log, or of a codebook if it is no
//! `log`. None if the powers follow the rows of `codebook` in order.
Columns find_states(const Columns& columns,
                    const ReadOptions& options,
                    const NumberedRows* codebook,
                    bool log);

//! How those columns write it.
Notation notation_in(const Columns& columns,
                     const ReadOptions& options,
                     const NumberedRows* codebook);

} // namespace gr::irs
