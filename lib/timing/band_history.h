// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::irs {

//! The bands of a stream's recent readings, by the readings' numbers.
class BandHistory
{
public:
    //! It keeps `readings`, or as many as fit 256 MB.
    BandHistory(int bands, double readings);

    void add(const float* bands, std::size_t readings);

    //! Each band's mean over those readings; empty if they are no longer kept.
    std::vector<double> means(std::uint64_t first, std::uint64_t readings) const;

private:
    std::size_t d_bands;
    std::size_t d_capacity; //!< in readings
    std::vector<float> d_ring;
    std::uint64_t d_count = 0;
};

} // namespace gr::irs
