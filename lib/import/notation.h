// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/coding.h"
#include "import/split.h"

#include <gnuradio/irs/files.h>

#include <functional>

namespace gr::irs {

//! How a file writes a configuration.
struct Notation {
    Columns columns = {};
    int elements = 0;
    Coding coding = {};
    std::string words = {}; //!< such as "hex in column 2"
    //! Fills a configuration of `elements` states from a row, given its index among those
    //! of its part.
    std::function<void(const Cells&, std::uint64_t, Configuration&)> read = {};
};

//! A codebook, with the numbers that its own rows carry, if they do.
struct NumberedRows {
    std::string name = {};
    std::vector<Configuration> configurations = {};
    std::vector<double> numbers = {};
    Coding coding = {};
};

inline bool in_angles(const ReadOptions& options)
{
    return options.coding == "degrees" || options.coding == "radians";
}

Notation column_per_element(const Columns& columns, const ReadOptions& options);
Notation hex_string(const Column& column, const ReadOptions& options);
Notation digit_string(const Column& column, const ReadOptions& options);

//! `codebook` must outlive the notation.
Notation row_number(const Column& column,
                    const NumberedRows& codebook,
                    std::optional<int> first_row);
Notation row_by_row(const NumberedRows& codebook);

} // namespace gr::irs
