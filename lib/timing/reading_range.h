// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>

namespace gr::irs {

//! The readings with the numbers from `first` up to, but without, `end`.
struct ReadingRange {
    std::uint64_t first = 0;
    std::uint64_t end = 0;

    std::uint64_t size() const { return end > first ? end - first : 0; }
};

inline ReadingRange overlap(ReadingRange one, ReadingRange other)
{
    return { std::max(one.first, other.first), std::min(one.end, other.end) };
}

} // namespace gr::irs
