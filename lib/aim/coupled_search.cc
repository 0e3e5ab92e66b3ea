// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/coupled_search.h"

#include "base/random.h"
#include "base/units.h"

namespace gr::irs {
namespace {

constexpr int most_tangents = 24; //!< in one search
constexpr int most_passes = 4;
constexpr std::size_t moves_per_pass = 48;

//! Goes uphill from a configuration, and raises `best` to any better one on the
//! way. Two neighbours may each gain by a change only while the other stays, so each
//! element takes its proposed state with a probability of a half. At every third step all
//! do.
void follow_tangents(const Objective& objective,
                     const Tangents& tangents,
                     Configuration configuration,
                     Random& random,
                     Scored& best)
{
    for (int step = 0; step < most_tangents; ++step) {
        const std::vector<Reception> here = tangents(configuration);
        best.keep_better({ objective.score_on(here, configuration), configuration });
        const Configuration proposed = improve_nearby(objective, here, configuration);
        if (proposed == configuration) {
            return;
        }
        for (std::size_t n = 0; n < proposed.size(); ++n) {
            if (proposed[n] != configuration[n] &&
                (step % 3 == 2 || random.below(2) == 0)) {
                configuration[n] = proposed[n];
            }
        }
    }
}

//! A tangent misses what an element's own wave brings back to it, so the moves that it
//! finds cheapest are tried on the coupled channels themselves.
Configuration polished(const Objective& objective, const Tangents& tangents, Scored best)
{
    for (int pass = 0; pass < most_passes; ++pass) {
        const double before = best.score;
        for (const Move move : cheapest_moves(objective,
                                              tangents(best.configuration),
                                              best.configuration,
                                              moves_per_pass)) {
            Configuration moved = best.configuration;
            moved[move.element] = move.state;
            best.keep_better({ objective.score_on(tangents(moved), moved), moved });
        }
        if (best.score == before) {
            break;
        }
    }
    return best.configuration;
}

} // namespace

Configuration best_when_coupled(const Objective& objective,
                                const std::vector<Reception>& bare,
                                const Configuration& bare_best,
                                int starts,
                                const Tangents& tangents)
{
    Random random(0, Purpose::method);
    Scored best;
    // Coupling favours other phases of the field than the bare channel does.
    const std::vector<Complex> gradients = field_gradients(objective, bare, bare_best);
    const int turns = objective.single() ? std::min(starts, 24) : 0;
    for (int turn = 0; turn < turns; ++turn) {
        std::vector<Complex> directions = gradients;
        for (Complex& direction : directions) {
            direction *= std::polar(1.0, 2 * pi * turn / turns);
        }
        follow_tangents(objective,
                        tangents,
                        furthest_along(objective, bare, directions),
                        random,
                        best);
    }
    follow_tangents(objective, tangents, bare_best, random, best);
    return objective.single()
               ? polished(objective, tangents, best)
               : tabu_search_from(objective, bare, tangents, best.configuration);
}

Configuration improve_nearby(const Objective& objective,
                             const std::vector<Reception>& tangents,
                             const Configuration& start)
{
    return objective.single()
               ? furthest_along(
                     objective, tangents, field_gradients(objective, tangents, start))
               : local_search_from(objective, tangents, start);
}

} // namespace gr::irs
