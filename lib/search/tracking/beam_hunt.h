// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/tracking/follower.h"

namespace gr::irs {

/*!
 * Looks for a lost beam beside itself, by tilting it at random and moving on to any tilt
 * that is stronger.
 *
 * A fit needs a channel that stands still for dozens of probes. This needs none, and
 * finds a beam that merely ran away, however the direct path turns meanwhile. It is a
 * random search, whose steps shrink as the power nears the usual one:
 *
 * 1. A probe is the beam, turned in a random direction by a Gaussian number of widths.
 * 2. If it reads more than the best so far, it becomes the beam. The best is lowered a
 *    little with each probe, since the receiver moves on.
 * 3. Two readings near the usual level, close together, end the hunt. LinkWatch then
 *    judges the beam as it does any other.
 */
class BeamHunt
{
public:
    //! `lost` must be able to scan. Its beam had `usual_db`, and random probes
    //! `random_db`.
    BeamHunt(Follower lost, double usual_db, double random_db);

    //! Whether probe number `index` should be the hunt's.
    bool wants(std::uint64_t index) const;
    Configuration probe(std::uint64_t index) const;

    //! Takes every observation. True once the beam is found.
    bool take(const Observation& observation);
    const Follower& follower() const { return d_follower; }

private:
    Follower d_follower;
    double d_usual_db;
    double d_floor_db; //!< a weaker reading says nothing
    double d_best_db;  //!< of the present tilt; it fades, as the receiver moves on
    std::uint64_t d_taken = 0;
    std::optional<std::uint64_t> d_strong_at;
};

} // namespace gr::irs
