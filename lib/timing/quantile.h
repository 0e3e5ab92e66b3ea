// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <vector>

namespace gr::irs {

//! The value that has `share` of the others below it. There must be at least one.
template <typename Iterator>
double quantile(Iterator begin, Iterator end, double share)
{
    std::vector<double> values(begin, end);
    const auto at = values.begin() + static_cast<long>(share * (values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

} // namespace gr::irs
