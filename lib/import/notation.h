// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/coding.h"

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
    //! The numbers by which the file would name a configuration; empty if it has none.
    std::function<std::vector<std::int64_t>(const Configuration&)> numbers = {};
    bool uses_codebook = false;
    bool stored = false;  //!< a configuration only stands for a stored pattern's number
    int grid_columns = 0; //!< if the file lays the elements out on a grid
};

//! A codebook, with the numbers that its own rows carry, if they do.
struct NumberedRows {
    std::string name = {};
    std::vector<Configuration> configurations = {};
    std::vector<double> numbers = {};
    Coding coding = {};
    int grid_columns = 0;
    std::vector<std::string> notes = {};
};

inline bool in_angles(const ReadOptions& options)
{
    return options.coding == "degrees" || options.coding == "radians";
}

inline bool in_one_cell(const ReadOptions& options)
{
    return options.coding == "hex" || options.coding == "digits";
}

//! By --coding, or by names such as V1, V2 or bias[0], bias[1].
bool in_volts(const ReadOptions& options, const Columns& columns);

Notation column_per_element(const Columns& columns, const ReadOptions& options);
Notation hex_string(const Column& column, const ReadOptions& options);
Notation digit_string(const Column& column, const ReadOptions& options);

Notation pattern_numbers(const Columns& columns, const ReadOptions& options);
//! The panels' elements, one panel after the other.
Notation side_by_side(const std::vector<Notation>& panels);

//! A column for each panel. `codebook` must outlive the notation.
Notation row_numbers(const Columns& columns,
                     const NumberedRows& codebook,
                     std::optional<int> first_row);
Notation row_by_row(const NumberedRows& codebook);

} // namespace gr::irs
