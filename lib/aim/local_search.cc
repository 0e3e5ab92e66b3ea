// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/local_search.h"

#include "base/random.h"

#include <algorithm>
#include <array>

namespace gr::irs {
namespace {

//! A smooth stand-in for an objective.
struct Stage {
    int sharpness;     //!< as for Objective::softened()
    double null_floor; //!< added to a nulled power, as a share of its mean
};

// One element moves a nulled field by far more than a null's depth, so under the true
// floor every null is a trap.
constexpr Stage soft_stage = { 1, 4.0 };
constexpr Stage middle_stage = { 4, 1.0 };
constexpr Stage sharp_stage = { 16, 1.0 };
//! Tabu searches take turns with these, so that they do not all tread the same ground.
constexpr std::array<Stage, 3> tabu_stages = {
    { { 32, 0.5 }, { 64, 0.1 }, { 16, 0.02 } }
};

constexpr int most_sweeps = 12;
constexpr std::size_t tabu_moves = 48;
constexpr int long_tabu = 300; //!< steps
constexpr int short_tabu = 40;

//! A configuration with its fields, so that a move costs one operation for each power.
class Position
{
public:
    //! With `tangents`, the paths are taken afresh after each move.
    Position(const Objective& objective,
             const std::vector<Reception>& receptions,
             Tangents tangents = {})
        : d_objective(objective),
          d_receptions(receptions),
          d_tangents(std::move(tangents)),
          d_count(receptions.size()),
          d_elements(receptions[0].channel.paths.size()),
          d_guide(objective),
          d_paths(d_count * d_elements),
          d_states(d_count * levels()),
          d_fields(d_count),
          d_powers(d_count),
          d_trial(d_count),
          d_guide_floors(d_count),
          d_gradients(d_count)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            const Reception& reception = receptions[i];
            for (int n = 0; n < d_elements; ++n) {
                d_paths[n * d_count + i] = reception.channel.paths[n];
            }
            for (int k = 0; k < levels(); ++k) {
                d_states[k * d_count + i] = reception.states[k];
            }
            d_null_means.push_back(objective.nulls(i) ? reception.mean_power() : 0.0);
            d_floors.push_back(reception.noise + Objective::null_floor * d_null_means[i]);
            d_leader = objective.counts(i) ? i : d_leader;
        }
    }

    int elements() const { return d_elements; }
    int levels() const { return static_cast<int>(d_receptions[0].states.size()); }
    const Configuration& configuration() const { return d_configuration; }
    const std::vector<Complex>& gradients() const { return d_gradients; }

    void go_to(const Configuration& configuration)
    {
        d_configuration = configuration;
        for (std::size_t i = 0; i < d_count; ++i) {
            d_fields[i] = d_receptions[i].channel.direct;
        }
        for (int n = 0; n < d_elements; ++n) {
            for (std::size_t i = 0; i < d_count; ++i) {
                d_fields[i] += path(n, i) * d_states[configuration[n] * d_count + i];
            }
        }
        renew_tangents();
    }

    //! Each element takes the state that adds most to Σ Re(conj(direction)·field).
    void go_along(const std::vector<Complex>& directions)
    {
        d_gradients = directions;
        Configuration configuration(d_elements);
        for (int n = 0; n < d_elements; ++n) {
            configuration[n] = steepest_state(n);
        }
        go_to(configuration);
    }

    void guide_by(const Stage& stage)
    {
        d_guide = d_objective.softened(stage.sharpness);
        for (std::size_t i = 0; i < d_count; ++i) {
            d_guide_floors[i] =
                d_receptions[i].noise + stage.null_floor * d_null_means[i];
        }
    }

    //! Looks at the powers that a move would give, for the next two to score.
    void consider(Move move)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            d_trial[i] = std::norm(d_fields[i] + change(move, i));
        }
    }
    void consider_staying() { consider({ 0, d_configuration[0] }); }
    double guide_score() { return d_guide.score(trial_with(d_guide_floors)); }
    double true_score() { return d_objective.score(trial_with(d_floors)); }

    void make(Move move)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            d_fields[i] += change(move, i);
        }
        d_configuration[move.element] = move.state;
        renew_tangents();
    }

    void find_gradients()
    {
        consider_staying();
        const std::vector<double> slopes = d_guide.slopes(trial_with(d_guide_floors));
        for (std::size_t i = 0; i < d_count; ++i) {
            d_gradients[i] = slopes[i] * d_fields[i];
        }
    }

    //! To first order, the element adds Re(worth · its state's response) to the guide.
    Complex worth(int element) const
    {
        double real = 0.0;
        double imaginary = 0.0;
        for (std::size_t i = 0; i < d_count; ++i) {
            const Complex& gradient = d_gradients[i];
            const Complex& h = path(element, i);
            real += gradient.real() * h.real() + gradient.imag() * h.imag();
            imaginary += gradient.real() * h.imag() - gradient.imag() * h.real();
        }
        return { real, imaginary };
    }

    //! Learned states differ a little between powers; those of one are enough to rank by.
    double value(Complex worth, int state) const
    {
        const Complex& response = d_states[state * d_count + d_leader];
        return worth.real() * response.real() - worth.imag() * response.imag();
    }

    std::uint8_t steepest_state(int element) const
    {
        const Complex per_response = worth(element);
        int best = 0;
        for (int k = 1; k < levels(); ++k) {
            best = value(per_response, k) > value(per_response, best) ? k : best;
        }
        return best;
    }

private:
    void renew_tangents()
    {
        if (!d_tangents) {
            return;
        }
        const std::vector<Reception> here = d_tangents(d_configuration);
        for (std::size_t i = 0; i < d_count; ++i) {
            for (int n = 0; n < d_elements; ++n) {
                d_paths[n * d_count + i] = here[i].channel.paths[n];
            }
            d_fields[i] = field(here[i].channel, here[i].states, d_configuration);
        }
    }

    const Complex& path(int element, std::size_t power) const
    {
        return d_paths[element * d_count + power];
    }

    Complex change(Move move, std::size_t power) const
    {
        const std::uint8_t now = d_configuration[move.element];
        return path(move.element, power) *
               (d_states[move.state * d_count + power] - d_states[now * d_count + power]);
    }

    const std::vector<double>& trial_with(const std::vector<double>& floors)
    {
        for (std::size_t i = 0; i < d_count; ++i) {
            d_powers[i] = d_trial[i] + floors[i];
        }
        return d_powers;
    }

    const Objective& d_objective;
    const std::vector<Reception>& d_receptions;
    Tangents d_tangents;
    std::size_t d_count; //!< of powers
    int d_elements;
    std::size_t d_leader = 0;
    Objective d_guide;
    std::vector<Complex> d_paths;  //!< by element, then power
    std::vector<Complex> d_states; //!< by state, then power
    Configuration d_configuration;
    std::vector<Complex> d_fields;
    std::vector<double> d_powers;
    std::vector<double> d_trial; //!< without noise
    std::vector<double> d_null_means;
    std::vector<double> d_floors;
    std::vector<double> d_guide_floors;
    std::vector<Complex> d_gradients;
};

struct Found {
    double score;
    Configuration configuration;
};

//! Goes through the elements, and makes each move that the gradient suggests and the
//! guide confirms. Returns the guide's score.
double climb(Position& position, const Stage& stage)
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

std::vector<Move> cheapest_moves(Position& position, std::size_t count)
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
void tabu_search(
    Position& position, const Stage& stage, int steps, Random& random, Found& best)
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

Found here(Position& position)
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
    Position position(objective, receptions);
    Random random(0, Purpose::method);
    std::vector<double> mean_powers;
    mean_powers.reserve(receptions.size());
    for (const Reception& reception : receptions) {
        mean_powers.push_back(reception.mean_power());
    }
    std::vector<Found> summits;
    for (int start = 0; start < starts; ++start) {
        position.go_along(
            start_directions(objective, receptions, mean_powers, start, random));
        climb(position, soft_stage);
        climb(position, middle_stage);
        const double score = climb(position, sharp_stage);
        summits.push_back({ score, position.configuration() });
    }
    std::stable_sort(summits.begin(), summits.end(), [](const Found& a, const Found& b) {
        return a.score > b.score;
    });

    // On a small surface the stand-ins say little of the objective, and steps are cheap.
    const int finalists =
        std::max(starts / std::clamp(position.elements() / 4, 1, 12), 1);
    position.go_to(summits[0].configuration);
    Found best = here(position);
    for (int i = 0; i < finalists; ++i) {
        position.go_to(summits[i].configuration);
        if (Found summit = here(position); summit.score > best.score) {
            best = std::move(summit);
        }
        tabu_search(
            position, tabu_stages[i % tabu_stages.size()], long_tabu, random, best);
    }
    return best.configuration;
}

Configuration local_search_from(const Objective& objective,
                                const std::vector<Reception>& receptions,
                                const Configuration& start)
{
    Position position(objective, receptions);
    Random random(0, Purpose::method);
    position.go_to(start);
    Found best = here(position);
    climb(position, middle_stage);
    climb(position, sharp_stage);
    if (Found summit = here(position); summit.score > best.score) {
        best = std::move(summit);
    }
    tabu_search(position, tabu_stages[0], short_tabu, random, best);
    return best.configuration;
}

Configuration tabu_search_from(const Objective& objective,
                               const std::vector<Reception>& bare,
                               const Tangents& tangents,
                               const Configuration& start)
{
    Position position(objective, bare, tangents);
    Random random(0, Purpose::method);
    position.go_to(start);
    Found best = here(position);
    for (const Stage& stage : tabu_stages) {
        Found seen = best;
        tabu_search(position, stage, 2 * short_tabu, random, seen);
        // It was seen from one move away, which a tangent gets only nearly right.
        position.go_to(seen.configuration);
        if (Found met = here(position); met.score > best.score) {
            best = std::move(met);
        }
    }
    return best.configuration;
}

Configuration furthest_along(const Objective& objective,
                             const std::vector<Reception>& receptions,
                             const std::vector<Complex>& directions)
{
    Position position(objective, receptions);
    position.go_along(directions);
    return position.configuration();
}

std::vector<Move> cheapest_moves(const Objective& objective,
                                 const std::vector<Reception>& receptions,
                                 const Configuration& configuration,
                                 std::size_t count)
{
    Position position(objective, receptions);
    position.go_to(configuration);
    return cheapest_moves(position, count);
}

std::vector<Complex> field_gradients(const Objective& objective,
                                     const std::vector<Reception>& receptions,
                                     const Configuration& configuration)
{
    Position position(objective, receptions);
    position.go_to(configuration);
    position.guide_by(middle_stage);
    position.find_gradients();
    return position.gradients();
}

} // namespace gr::irs
