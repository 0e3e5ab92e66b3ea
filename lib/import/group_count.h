// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

namespace gr::irs {

//! Counts the sets of elements that have had the same state in every configuration.
class GroupCount
{
public:
    void add(const Configuration& configuration);
    std::size_t groups() const { return d_groups; }

private:
    std::vector<std::uint32_t> d_leaders; //!< the first element of each element's group
    std::size_t d_groups = 1;
};

} // namespace gr::irs
