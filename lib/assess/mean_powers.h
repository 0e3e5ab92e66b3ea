// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::irs {

//! The mean of each power over some observations, without the readings that were missed.
class MeanPowers
{
public:
    explicit MeanPowers(std::size_t powers) : d_sums(powers), d_counts(powers) {}

    void add(const std::vector<double>& powers)
    {
        for (std::size_t i = 0; i < powers.size(); ++i) {
            d_sums[i] += std::isnan(powers[i]) ? 0 : powers[i];
            d_counts[i] += std::isnan(powers[i]) ? 0 : 1;
        }
        ++d_observations;
    }

    std::uint64_t observations() const { return d_observations; }
    std::uint64_t count(std::size_t power) const { return d_counts[power]; }

    //! NaN for a power that was never read.
    std::vector<double> means() const
    {
        std::vector<double> means(d_sums.size());
        for (std::size_t i = 0; i < means.size(); ++i) {
            means[i] = d_counts[i] > 0 ? d_sums[i] / d_counts[i] : NAN;
        }
        return means;
    }

    //! For a power that was never read, the mean of `others`, or else 0.
    std::vector<double> means_or(const MeanPowers& others) const
    {
        std::vector<double> means(d_sums.size());
        for (std::size_t i = 0; i < means.size(); ++i) {
            const MeanPowers& from = d_counts[i] > 0 ? *this : others;
            means[i] = from.d_counts[i] > 0 ? from.d_sums[i] / from.d_counts[i] : 0.0;
        }
        return means;
    }

private:
    std::vector<double> d_sums;
    std::vector<std::uint64_t> d_counts;
    std::uint64_t d_observations = 0;
};

} // namespace gr::irs
