// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/group_count.h"

#include <map>

namespace gr::irs {

void GroupCount::add(const Configuration& configuration)
{
    const std::size_t size = configuration.size();
    d_leaders.resize(size);
    if (d_groups == size) {
        return;
    }
    int differences = 0;
    for (std::size_t n = 0; n < size; ++n) {
        differences |= configuration[n] ^ configuration[d_leaders[n]];
    }
    if (differences == 0) {
        return;
    }
    std::map<std::pair<std::uint32_t, std::uint8_t>, std::uint32_t> new_leaders;
    for (std::size_t n = 0; n < size; ++n) {
        if (configuration[n] != configuration[d_leaders[n]]) {
            d_leaders[n] = new_leaders.try_emplace({ d_leaders[n], configuration[n] }, n)
                               .first->second;
        }
    }
    d_groups += new_leaders.size();
}

} // namespace gr::irs
