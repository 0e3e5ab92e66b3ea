// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

namespace gr::irs {

//! The recent readings of a power stream, by time. Its memory is fixed.
class PowerHistory
{
public:
    //! The readings that lie wholly inside a span of time.
    struct Span {
        std::uint64_t readings = 0;
        double mean = 0.0;
        std::int64_t start_ns = 0;
        bool cut = false; //!< samples were lost inside it
        bool clipped = false;
        std::uint64_t first = 0; //!< the number of its first reading
    };

    //! Moments are rounded to whole nanoseconds, once by the sink and once here.
    static constexpr std::int64_t rounding_ns = 2;

    PowerHistory(double reading_s, std::size_t capacity);

    void add(const float* readings, std::size_t count);
    void mark_next_clipped();
    //! The next reading starts at `time_ns`, not where the last one ended.
    void jump_to(std::int64_t time_ns, double reading_s);

    std::size_t capacity() const { return d_capacity; }
    //! When the last reading ended.
    std::int64_t end_ns() const { return d_stretches.back().time_of(d_count); }
    Span between(std::int64_t open_ns, std::int64_t close_ns) const;
    std::vector<float> readings_of(const Span& span) const;

private:
    //! Readings with no gap between them.
    struct Stretch {
        std::uint64_t first;
        std::int64_t start_ns;
        double reading_ns;
        std::int64_t time_of(std::uint64_t index) const;
    };

    std::uint64_t oldest() const { return d_count - d_ring.size(); }

    std::size_t d_capacity;
    std::vector<float> d_ring;
    std::uint64_t d_count = 0;
    std::deque<Stretch> d_stretches;
    std::deque<std::uint64_t> d_clipped;
};

} // namespace gr::irs
