// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Which variables of a file belong together, and which of their axes counts the rows.

#include "files/cell.h"
#include "import/column.h"
#include "import/containers/containers.h"

namespace gr::irs {

using ArrayList = std::vector<const Array*>;

ArrayList list_of(const Arrays& arrays);

std::size_t size_of(const Array& array);
bool has_axis(const Array& array, std::size_t length);
bool holds_readings(const Array& array);
//! Such as the frequencies of a sweep.
bool is_scale(const Array& array);

//! "'configs' (160 x 16), 'rssi' (160)", cut short if they are many.
std::string described(const ArrayList& arrays);

//! Those that a flag names, or else those for which `guess` holds.
template <typename Guess>
ArrayList named_or(const ArrayList& arrays, const std::string& flag, const Guess& guess)
{
    const ArrayList named = those(arrays, [&](const Array& array) {
        return !flag.empty() &&
               ("," + folded(flag) + ",").find("," + folded(array.name) + ",") !=
                   flag.npos;
    });
    return named.empty() ? those(arrays, guess) : named;
}

//! The length that the readings share with the configurations.
std::size_t probes_in_log(const ArrayList& arrays, const ReadOptions& options);

const Array& codebook_among(const ArrayList& arrays, const ReadOptions& options);
//! The patterns lie along the first axis, unless something speaks for the last.
std::size_t rows_in_codebook(const Array& book, const Wanted& wanted);

} // namespace gr::irs
