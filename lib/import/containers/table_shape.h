// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::irs {

struct Line {
    std::uint64_t number = 0;
    std::string text = {};
};

//! How a table lies in its file.
struct TableShape {
    char separator = ',';
    std::size_t width = 0;
    std::size_t filled_width = 0;        //!< of most rows, without trailing separators
    std::uint64_t first_line = 0;        //!< of the data
    std::vector<std::string> names = {}; //!< `width` of them, empty without a header
    std::vector<std::string> units = {}; //!< likewise, from a row under the header
    std::string header = {};             //!< the line that the names came from
    std::vector<Line> titles = {};       //!< the other lines above the data
    bool starts_with_words = false;      //!< most rows do, as with a name or a weekday
};

//! Finds the shape from the first lines of the file called `name`, blank ones left out.
TableShape find_shape(const std::vector<Line>& sample, const std::string& name);

} // namespace gr::irs
