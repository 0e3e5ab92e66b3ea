// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <numeric>
#include <vector>

namespace gr::irs::model {

//! One number for each probe of a log.
using Series = std::vector<double>;

inline double dot(const Series& a, const Series& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

} // namespace gr::irs::model
