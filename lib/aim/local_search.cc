// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/local_search.h"

#include "aim/position.h"
#include "base/random.h"

#include <algorithm>
#include <array>

namespace gr::irs {
namespace {

// One element moves a nulled field by far more than a null's depth, so under the true
// floor every null is a trap.
constexpr StandIn soft_stage = { 1, 4.0 };
constexpr StandIn middle_stage = { 4, 1.0 };
constexpr StandIn sharp_stage = { 16, 1.0 };
//! Tabu searches take turns with these, so that they do not all tread the same ground.
constexpr std::array<StandIn, 3> tabu_stages = {
    { { 32, 0.5 }, { 64, 0.1 }, { 16, 0.02 } }
};

constexpr int most_sweeps = 12;
constexpr std::size_t tabu_moves = 48;
constexpr int long_tabu = 300; //!< steps
constexpr int short_tabu = 40;

//! Goes through the elements, and makes each move that the gradient suggests and the
//! guide confirms. Returns the guide's score.
double climb(SearchPosition& position, const StandIn& stage)
{
    position.guide_by(stage);
    position.find_gradients();
    double score = position.guide_score();
    bool moved = true;
    for (int sweep = 0; moved && sweep < most_sweeps; ++sweep) {
        moved = false;
        for (int n = 0; n < position.elements(); ++n) {
            const Move move = { n, position.steepest_state(n) };
            if (move.state == position.configuration()[n]) {
                continue;
            }
            position.consider(move);
            if (const double after = position.guide_score(); after > score) {
                score = after;
                moved = true;
                position.make(move);
                position.find_gradients();
            }
        }
    }
    return score;
}

std::vector<Move> cheapest_moves(SearchPosition& position, std::size_t count)
{
    position.guide_by(sharp_stage);
    position.find_gradients();
    std::vector<std::pair<double, int>> costs;
    for (int n = 0; n < position.elements(); ++n) {
        const Complex worth = position.worth(n);
        const int now = position.configuration()[n];
        for (int k = 0; k < position.levels(); ++k) {
            if (k != now) {
                costs.emplace_back(position.value(worth, now) - position.value(worth, k),
                                   n * position.levels() + k);
            }
        }
    }
    count = std::min(count, costs.size());
    std::partial_sort(costs.begin(), costs.begin() + count, costs.end());
    std::vector<Move> moves;
    for (std::size_t i = 0; i < count; ++i) {
        const auto [element, state] = std::div(costs[i].second, position.levels());
        moves.push_back({ element, static_cast<std::uint8_t>(state) });
    }
    return moves;
}

//! Each step makes the move that the guide likes best, even downhill, and its element
//! then rests for a few steps. Every configuration that is looked at may become `best`.
void tabu_search(SearchPosition& position,
                 const StandIn& stage,
                 int steps,
                 Random& random,
                 Scored& best)
{
    std::vector<Move> moves = cheapest_moves(position, tabu_moves);
    position.guide_by(stage);
    std::vector<int> rests_until(position.elements());
    const std::size_t longest_rest =
        std::min<std::size_t>(moves.size(), position.elements()) / 3 + 2;
    for (int step = 0; step < steps; ++step) {
        Move* chosen = nullptr;
        double chosen_score = -1.0;
        for (Move& move : moves) {
            position.consider(move);
            if (const double score = position.true_score(); score > best.score) {
                best = { score, position.configuration() };
                best.configuration[move.element] = move.state;
            }
            if (rests_until[move.element] <= step) {
                if (const double score = position.guide_score(); score > chosen_score) {
                    chosen_score = score;
                    chosen = &move;
                }
            }
        }
        if (chosen != nullptr) {
            // The way back takes the move's place.
            const std::uint8_t left = position.configuration()[chosen->element];
            position.make(*chosen);
            chosen->state = left;
            rests_until[chosen->element] = step + 2 + random.below(longest_rest);
        }
    }
}

Scored here(SearchPosition& position)
{
    position.consider_staying();
    return { position.true_score(), position.configuration() };
}

//! Which local optimum a search finds depends on the phases with which the fields start.
//! The first start takes those of the direct paths, some serve a single power, and the
//! rest are random.
std::vector<Complex> start_directions(const Objective& objective,
                                      const std::vector<Reception>& receptions,
                                      const std::vector<double>& mean_powers,
                                      int start,
                                      Random& random)
{
    const std::size_t favourite = random.below(receptions.size());
    std::vector<Complex> directions(receptions.size());
    for (std::size_t i = 0; i < receptions.size(); ++i) {
        if (objective.counts(i) && mean_powers[i] > 0) {
            const Complex phase =
                start == 0 ? std::polar(1.0, std::arg(receptions[i].channel.direct))
                           : random.gaussian();
            const bool faint = (objective.nulls(i) && objective.serves_any()) ||
                               (start % 4 == 1 && i != favourite);
            directions[i] = phase * (faint ? 0.03 : 1.0) / std::sqrt(mean_powers[i]);
        }
    }
    return directions;
}

} // namespace

Configuration best_of_local_searches(const Objective& objective,
                                     const std::vector<Reception>& receptions,
                                     int starts)
{
    SearchPosition position(objective, receptions);
    Random random(0, Purpose::method);
    std::vector<double> mean_powers;
    mean_powers.reserve(receptions.size());
    for (const Reception& reception : receptions) {
        mean_powers.push_back(reception.mean_power());
    }
    std::vector<Scored> summits;
    for (int start = 0; start < starts; ++start) {
        position.go_along(
            start_directions(objective, receptions, mean_powers, start, random));
        climb(position, soft_stage);
        climb(position, middle_stage);
        const double score = climb(position, sharp_stage);
        summits.push_back({ score, position.configuration() });
    }
    std::stable_sort(summits.begin(),
                     summits.end(),
                     [](const Scored& a, const Scored& b) { return a.score > b.score; });

    // On a small surface the stand-ins say little of the objective, and steps are cheap.
    const int finalists =
        std::max(starts / std::clamp(position.elements() / 4, 1, 12), 1);
    position.go_to(summits[0].configuration);
    Scored best = here(position);
    for (int i = 0; i < finalists; ++i) {
        position.go_to(summits[i].configuration);
        best.keep_better(here(position));
        tabu_search(
            position, tabu_stages[i % tabu_stages.size()], long_tabu, random, best);
    }
    return best.configuration;
}

Configuration local_search_from(const Objective& objective,
                                const std::vector<Reception>& receptions,
                                const Configuration& start)
{
    SearchPosition position(objective, receptions);
    Random random(0, Purpose::method);
    position.go_to(start);
    Scored best = here(position);
    climb(position, middle_stage);
    climb(position, sharp_stage);
    best.keep_better(here(position));
    tabu_search(position, tabu_stages[0], short_tabu, random, best);
    return best.configuration;
}

Configuration tabu_search_from(const Objective& objective,
                               const std::vector<Reception>& bare,
                               const Tangents& tangents,
                               const Configuration& start)
{
    SearchPosition position(objective, bare, tangents);
    Random random(0, Purpose::method);
    position.go_to(start);
    Scored best = here(position);
    for (const StandIn& stage : tabu_stages) {
        Scored seen = best;
        tabu_search(position, stage, 2 * short_tabu, random, seen);
        // It was seen from one move away, which a tangent gets only nearly right.
        position.go_to(seen.configuration);
        best.keep_better(here(position));
    }
    return best.configuration;
}

Configuration furthest_along(const Objective& objective,
                             const std::vector<Reception>& receptions,
                             const std::vector<Complex>& directions)
{
    SearchPosition position(objective, receptions);
    position.go_along(directions);
    return position.configuration();
}

std::vector<Move> cheapest_moves(const Objective& objective,
                                 const std::vector<Reception>& receptions,
                                 const Configuration& configuration,
                                 std::size_t count)
{
    SearchPosition position(objective, receptions);
    position.go_to(configuration);
    return cheapest_moves(position, count);
}

std::vector<Complex> field_gradients(const Objective& objective,
                                     const std::vector<Reception>& receptions,
                                     const Configuration& configuration)
{
    SearchPosition position(objective, receptions);
    position.go_to(configuration);
    position.guide_by(middle_stage);
    position.find_gradients();
    return position.gradients();
}

} // namespace gr::irs
