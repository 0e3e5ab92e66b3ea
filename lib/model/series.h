// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <complex>
#include <numeric>
#include <vector>

namespace gr::irs::model {

//! One number for each probe of a log.
using Series = std::vector<double>;

inline double dot(const Series& a, const Series& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

//! Of one or more values; the upper of the two in the middle.
inline double median(Series values)
{
    const auto middle = values.begin() + values.size() / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

//! Σ |value|²
inline double power_of(const std::vector<std::complex<double>>& values)
{
    double power = 0.0;
    for (const std::complex<double> value : values) {
        power += std::norm(value);
    }
    return power;
}

//! Takes out of `values` their projection on `direction`.
inline void remove_part(Series& values, const Series& direction)
{
    const double share = dot(values, direction) / dot(direction, direction);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] -= share * direction[i];
    }
}

} // namespace gr::irs::model
