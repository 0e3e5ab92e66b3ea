// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/steerer.h"

#include <algorithm>

namespace gr::irs {
namespace {

// A null is as deep as the sum of all paths' errors allows. A probe a few moves away from
// it measures that sum itself, and the moves of which the final adjustment is made.
constexpr double near_share = 0.85;
constexpr std::size_t near_moves = 48;
constexpr int moves_per_probe = 6;

bool counts_receiver(const Task& task, std::size_t receiver)
{
    const std::size_t bands = task.settings.bands;
    for (std::size_t band = 0; band < bands; ++band) {
        if (task.objective->counts(receiver * bands + band)) {
            return true;
        }
    }
    return false;
}

} // namespace

Steerer::Steerer(const Task& task,
                 const model::Beliefs& beliefs,
                 const Aim& aim,
                 bool noise_in_db)
    : d_task(task)
{
    const std::size_t observations = beliefs.size;
    for (std::size_t receiver = 0; receiver < beliefs.candidates.size(); ++receiver) {
        const model::Candidates& candidates = beliefs.candidates[receiver];
        if (counts_receiver(task, receiver) &&
            WaveSteering::is_wanted(candidates, observations)) {
            d_waves.emplace_back(task.surface, *beliefs.aperture, candidates);
        }
    }
    const Objective& objective = aim.objective();
    bool informed = false;
    for (std::size_t i = 0; i < objective.powers(); ++i) {
        informed = informed || (objective.counts(i) && beliefs.each[i].informative());
        // Coins leave many elements still, and a power that is not yet understood would
        // never learn about those.
        if (task.objective->counts(i) && !objective.counts(i)) {
            d_random_share = 0.5;
        }
    }
    if (!informed || (!d_waves.empty() && observations < WaveSteering::shared_from)) {
        return;
    }
    if (objective.serves_any()) {
        d_coins.emplace(task.surface,
                        aim,
                        noise_in_db,
                        Random(task.settings.seed, Purpose::method, observations));
    }
    const std::uint64_t enough_for_a_null =
        std::min<std::uint64_t>(2 * task.surface.elements(), task.settings.probes / 2);
    if (objective.nulls_any() && observations >= enough_for_a_null) {
        d_null = aim.best();
        d_moves = aim.cheapest_moves(near_moves);
    }
}

Configuration Steerer::near_null(Random random) const
{
    Configuration probe = d_null;
    for (int i = 0; i < moves_per_probe; ++i) {
        const Move move = d_moves[random.below(d_moves.size())];
        probe[move.element] = move.state;
    }
    return probe;
}

Configuration Steerer::draw(std::uint64_t index) const
{
    const Random random(d_task.settings.seed, Purpose::probes, index);
    Random lot(d_task.settings.seed, Purpose::guess, index);
    if (!d_waves.empty() && (!d_coins || index % 2 == 0)) {
        return d_waves[lot.below(d_waves.size())].draw(random);
    }
    if (!d_moves.empty() && lot.uniform() < near_share) {
        return near_null(random);
    }
    return d_coins && lot.uniform() >= d_random_share
               ? d_coins->draw(random)
               : random_configuration(d_task.surface, random);
}

} // namespace gr::irs
