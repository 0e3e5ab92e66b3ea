// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What a log or a codebook must hold, in whatever container, if it is not refused.

#include "files/cell.h"
#include "import/log_reader.h"
#include "surface/surface.h"

#include <cstdlib>
#include <stdexcept>

namespace gr::irs {

inline void require(bool holds)
{
    if (!holds) {
        std::abort();
    }
}

//! Python takes a message only if it is valid UTF-8.
inline void check_message(const std::string& text)
{
    require(!text.empty() && text == printable(text));
}

inline void read_table(const std::string& path,
                       const ReadOptions& options,
                       LogReader::Content content,
                       const std::vector<std::string>& each = {})
{
    LogReader reader(path, options, content, each);
    const SearchSettings& search = reader.settings().search;
    std::uint64_t rows = 0;
    const auto notes = reader.read([&](const Configuration& configuration, double power) {
        require(static_cast<int>(configuration.size()) == search.elements);
        for (const std::uint8_t state : configuration) {
            require(state < search.levels);
        }
        require(power >= 0 && power <= max_power);
        ++rows;
    });
    for (std::size_t part = 0; part < reader.parts().size(); ++part) {
        for (const auto& [column, value] : reader.parts().where(part)) {
            check_message(fmt::format("{}={}", column, value));
        }
    }
    require((rows > 0 || search.receivers * search.bands > 1) && rows <= reader.rows());
    require(search.levels >= 2 && search.levels <= max_levels);
    for (const std::string& note : notes) {
        check_message(note);
    }
}

template <typename Read>
void attempt(const Read& read)
{
    try {
        read();
    } catch (const std::invalid_argument& error) {
        check_message(error.what());
    }
}

} // namespace gr::irs
