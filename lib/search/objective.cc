// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/objective.h"

namespace gr::irs {

// Each is defined in objectives/, in the file of its name.
std::unique_ptr<Objective> make_power(const SearchSettings&);

const std::vector<ObjectiveEntry>& objectives()
{
    static const std::vector<ObjectiveEntry> table = {
        { "power", make_power },
    };
    return table;
}

double Objective::score_on(const std::vector<Channel>& channels,
                           const Surface& surface,
                           const Configuration& configuration) const
{
    std::vector<double> powers;
    powers.reserve(channels.size());
    for (const Channel& channel : channels) {
        powers.push_back(std::norm(field(channel, surface, configuration)));
    }
    return score(powers);
}

} // namespace gr::irs
