// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {

// Do the favourites of a race win their duels? With no effect each is a fair coin. The
// likelihood ratio against that, averaged over some odds for the favourite, then ever
// reaches 1/p with a probability of at most p (Ville's inequality). So it holds for any
// noise, and at whatever moment one stops to look.
PValue test_duels(const Exhibit& exhibit)
{
    const Standings* const standings = exhibit.grounds.standings;
    if (standings == nullptr) {
        return std::nullopt;
    }
    double ratio = 0.0;
    for (const double odds : { 0.7, 0.85, 0.98 }) {
        ratio += std::exp(standings->wins() * std::log(2 * odds) +
                          standings->losses() * std::log(2 - 2 * odds)) /
                 3;
    }
    return 1 / std::max(ratio, 1.0);
}

} // namespace gr::irs
