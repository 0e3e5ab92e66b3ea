// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/race_end.h"

#include "assess/evidence.h"

#include <algorithm>

namespace gr::irs {

bool race_shows_effect(const Grounds& grounds)
{
    return weigh(Exhibit(grounds, 0)).p_value < thresholds.clear_p;
}

bool race_is_settled(const Grounds& grounds)
{
    const std::vector<Runner>& runners = grounds.standings->runners();
    const Runner& leader = grounds.standings->leader();
    const double needed = thresholds.sure_deviations * grounds.standings->noise();
    // From three readings on, a mean leaves out an outlier.
    return race_shows_effect(grounds) && leader.count() >= 3 &&
           std::all_of(runners.begin(), runners.end(), [&](const Runner& rival) {
               return &rival == &leader ||
                      lead_of(leader, rival.mean, rival.count()) > needed;
           });
}

double lead_of(const Runner& leader, double mean, double count)
{
    return (leader.mean * (1 + thresholds.tie) - mean) /
           std::sqrt(1 / leader.count() + 1 / count);
}

} // namespace gr::irs
