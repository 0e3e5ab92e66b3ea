// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/notation.h"

namespace gr::irs {

//! Reads the codebook that options.codebook names, for the rows of `log`.
NumberedRows load_codebook(const ReadOptions& options, Table& log);

} // namespace gr::irs
