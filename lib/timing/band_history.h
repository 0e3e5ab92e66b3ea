// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timing/timing_rule.h"

#include <cstdint>
#include <vector>

namespace gr::irs {

//! The bands of a stream's recent readings, by the readings' numbers.
class BandHistory
{
public:
    //! For readings of `length` samples. With one band it keeps and changes nothing.
    BandHistory(int bands, const Timing& timing, int length);

    void add(const float* bands, std::size_t readings);

    //! Gives a window that counts the power of each band, or else voids it.
    void complete(WindowVerdict& verdict) const;

private:
    //! Each band's mean over those readings; empty if they are no longer kept.
    std::vector<double> means(const std::vector<ReadingRange>& parts) const;

    std::size_t d_bands;
    std::size_t d_capacity; //!< in readings
    std::vector<float> d_ring;
    std::uint64_t d_count = 0;
};

} // namespace gr::irs
