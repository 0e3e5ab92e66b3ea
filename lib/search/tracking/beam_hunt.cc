// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tracking/beam_hunt.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! It takes half of the first so many probes, and then a quarter.
constexpr std::uint64_t eager_probes = 96;
constexpr double least_over_random_db = 3.0;
constexpr double fading_db_per_probe = 0.03;
// The tilts are spread by a width of the beam for so many dB that are missing, and
// further as time passes with nothing found.
constexpr double missing_db_per_width = 6.0;
constexpr double least_widths = 0.35;
constexpr double most_further_widths = 1.5;
constexpr double probes_per_width = 150;
// A reading is strong within this of the usual level. The receiver may be further away by
// now, so the allowance grows.
constexpr double first_allowance_db = 4.0;
constexpr double most_allowance_db = 8.0;
constexpr double allowance_db_per_probe = 0.02;
//! Two strong readings within so many probes show that the beam is found.
constexpr std::uint64_t confirming_probes = 16;

} // namespace

BeamHunt::BeamHunt(Follower lost, double usual_db, double random_db)
    : d_follower(std::move(lost)),
      d_usual_db(usual_db),
      d_floor_db(std::max(random_db + least_over_random_db, usual_db - 12)),
      d_best_db(d_floor_db)
{
}

bool BeamHunt::wants(std::uint64_t index) const
{
    return index % (d_taken < eager_probes ? 2 : 4) == 1;
}

Configuration BeamHunt::probe(std::uint64_t index) const
{
    const double further = d_best_db > d_floor_db ? 0.0
                                                  : std::min(d_taken / probes_per_width,
                                                             most_further_widths);
    return d_follower.beside(
        index,
        std::max((d_usual_db - d_best_db) / missing_db_per_width, least_widths) +
            further);
}

bool BeamHunt::take(const Observation& observation)
{
    ++d_taken;
    d_best_db = std::max(d_best_db - fading_db_per_probe, d_floor_db);
    const double level_db = to_db(d_follower.objective().score(observation.powers));
    const double allowance_db = std::min(
        first_allowance_db + allowance_db_per_probe * d_taken, most_allowance_db);
    const bool strong = level_db > std::max(d_usual_db - allowance_db, d_floor_db);
    if (level_db > d_best_db) {
        if (!d_follower.turn_to(observation.configuration)) {
            return false;
        }
        d_best_db = level_db;
    } else if (!strong || !d_follower.is_near(observation.configuration)) {
        return false;
    }
    const bool found =
        strong && d_strong_at && d_taken - *d_strong_at <= confirming_probes;
    d_strong_at = strong ? d_taken : d_strong_at;
    return found;
}

} // namespace gr::irs
