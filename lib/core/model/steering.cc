// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/model/steering.h"

#include "core/units.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

constexpr std::size_t most_states = 16;

//! A symmetric 2×2 matrix, as the map x → plain·x + pseudo·conj(x).
struct Form {
    double plain = 0.0;
    Complex pseudo = 0.0;

    Complex operator()(Complex x) const { return plain * x + pseudo * std::conj(x); }
    double of(Complex x) const
    {
        return plain * std::norm(x) + (std::conj(pseudo) * x * x).real();
    }
};

//! An element's choice between two states, or of one if they are the same.
struct Option {
    Steering::Coin coin;
    float worth; //!< of what a reading tells about the element
    Complex field;
    float blur; //!< power that the element's uncertainty adds to the mean field
};

//! The states to toss between, anticlockwise: those on the hull, thinned if many.
std::vector<int> candidates_of(const std::vector<Complex>& states)
{
    const std::vector<int> hull = hull_of(states);
    const std::size_t count = std::min(hull.size(), most_states);
    std::vector<int> candidates;
    for (std::size_t i = 0; i < count; ++i) {
        candidates.push_back(hull[i * hull.size() / count]);
    }
    return candidates;
}

// The element will add max_k Re(path·g_k) to the field. That bends only where two
// neighbouring states tie, so knowledge is worth most across a tie that is likely.
Form bend_of(const Complex& mean,
             const Form& covariance,
             const std::vector<Complex>& states,
             const std::vector<int>& candidates)
{
    const double deviation = std::sqrt(covariance.plain);
    Form bend = { 0.02 * std::norm(states[candidates[0]] - states[candidates[1]]) *
                      candidates.size() / (deviation + std::sqrt(std::norm(mean))),
                  0.0 };
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        const Complex edge = std::conj(states[candidates[(i + 1) % candidates.size()]] -
                                       states[candidates[i]]);
        const double length = std::sqrt(std::norm(edge));
        const Complex seen = mean * std::conj(edge) / length;
        const double variance = 1 * covariance.of(edge / length) +
                                0.5 * std::norm(mean) *
                                    std::pow(1.0 / candidates.size(), 2) *
                                    (candidates.size() > 2) +
                                1e-3 * covariance.plain;
        const double side = 0.5 * std::erfc(-seen.imag() / (std::sqrt(2.0) * deviation));
        const double weight = side * length *
                              std::exp(-0.5 * seen.real() * seen.real() / variance) /
                              std::sqrt(variance);
        bend.plain += weight;
        bend.pseudo += weight * edge * edge / (length * length);
    }
    return bend;
}

//! The options that are best at some price of the field, by rising field.
void add_options(const Belief& belief,
                 const std::vector<Complex>& states,
                 const std::vector<int>& candidates,
                 std::vector<Option>& all,
                 std::vector<Option>& frontier)
{
    const Form covariance = { belief.variance / 2, belief.pseudo / 2.0 };
    const Form bend = bend_of(belief.mean, covariance, states, candidates);
    all.clear();
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            const Complex heads = states[candidates[i]];
            const Complex tails = states[candidates[j]];
            const Complex half = (heads - tails) / 2.0;
            const Complex middle = (heads + tails) / 2.0;
            all.push_back({ { static_cast<std::uint8_t>(candidates[i]),
                              static_cast<std::uint8_t>(candidates[j]),
                              static_cast<float>((belief.mean * half).imag()) },
                            static_cast<float>(bend.of(covariance(std::conj(half)))),
                            belief.mean * middle,
                            static_cast<float>(belief.variance * std::norm(half)) });
        }
    }
    std::stable_sort(all.begin(), all.end(), [](const Option& a, const Option& b) {
        return a.field.real() > b.field.real();
    });
    frontier.clear();
    for (const Option& option : all) {
        if (frontier.empty() || option.worth > frontier.back().worth) {
            frontier.push_back(option);
        }
    }
}

struct Choice {
    Steering::Plan plan;
    double worth = 0.0;
    double strength = 0.0;
    double blur = 0.0;
};

Choice
choose(const std::vector<std::vector<Option>>& options, Complex direct, double price)
{
    Choice choice;
    choice.plan.coins.reserve(options.size());
    for (const std::vector<Option>& frontier : options) {
        const Option& best = *std::max_element(
            frontier.begin(), frontier.end(), [&](const Option& a, const Option& b) {
                return a.worth + price * a.field.real() <
                       b.worth + price * b.field.real();
            });
        choice.plan.coins.push_back(best.coin);
        choice.worth += best.worth;
        choice.blur += best.blur;
        direct += best.field;
    }
    choice.strength = direct.real();
    choice.plan.lean = direct.imag();
    return choice;
}

} // namespace

Steering::Steering(const Surface& surface, const Estimate& estimate, Random random)
{
    const Posterior& posterior = estimate.posterior();
    const ProbeMatrix& matrix = estimate.matrix();
    const std::vector<Complex>& states = posterior.states;
    const std::vector<int> candidates = candidates_of(states);
    std::vector<std::vector<Option>> options(surface.elements());
    std::vector<Option> scratch;
    for (int round = 0; round < 4; ++round) {
        const Channel drawn = estimate.draw(random);
        const Complex turn = std::polar(
            1.0,
            -std::arg(
                field(drawn, estimate.surface(), optimum(drawn, estimate.surface()))));
        double worth = 0.0;
        double reach = 1e-300;
        for (int n = 0; n < surface.elements(); ++n) {
            const int column = matrix.column_of(n);
            Belief belief = { 0.0, posterior.path_variance, 0.0 };
            if (column != ProbeMatrix::no_column) {
                const Belief& shared = posterior.paths[column];
                const double members = matrix.members(column);
                belief = { (shared.mean + 0 * (drawn.paths[column] - shared.mean)) *
                               turn / members,
                           (shared.variance / members +
                            (members - 1) * posterior.path_variance) /
                               members,
                           shared.pseudo * turn * turn / (members * members) };
            }
            add_options(belief, states, candidates, scratch, options[n]);
            worth += options[n].back().worth;
            reach += options[n].front().field.real() - options[n].back().field.real();
        }

        const Complex direct = estimate.channel().direct * turn;
        const double noise =
            posterior.noise.variance +
            0 * std::sqrt(posterior.noise.variance * posterior.noise.floor);
        double best_price = 0.0;
        double best_yield = -1.0;
        for (double price = worth / reach / 64; price < worth / reach * 4; price *= 1.3) {
            const Choice choice = choose(options, direct, price);
            const double signal = std::pow(std::max(choice.strength, 0.0), 2);
            const double yield =
                choice.worth * signal /
                (signal + 0.5 * (noise + choice.blur +
                                 0 * posterior.path_variance * surface.elements()));
            if (yield > best_yield) {
                best_yield = yield;
                best_price = price;
            }
        }
        for (const double factor : { 1 / 1.3, 1.3 }) {
            const Choice choice = choose(options, direct, factor * best_price);
            d_plans.push_back(choice.plan);
        }
    }
}

Configuration Steering::draw(Random random) const
{
    const Plan& plan = d_plans[random.below(d_plans.size())];
    const std::size_t elements = plan.coins.size();
    Configuration probe(elements);
    double lean = plan.lean;
    std::uint64_t tosses = 0;
    for (std::size_t n = 0; n < elements; ++n) {
        tosses = n % 64 == 0 ? random.bits() : tosses >> 1;
        const Coin& coin = plan.coins[n];
        probe[n] = (tosses & 1) != 0 ? coin.heads : coin.tails;
        lean += (tosses & 1) != 0 ? coin.swing : -coin.swing;
    }
    // Turning a few coins over brings the field back to the plan's direction.
    for (std::size_t tries = 0; tries < elements * 0.25; ++tries) {
        const std::size_t n = random.below(elements);
        const Coin& coin = plan.coins[n];
        const bool heads = probe[n] == coin.heads;
        const double turned = lean + (heads ? -2 : 2) * coin.swing;
        if (std::abs(turned) < std::abs(lean)) {
            lean = turned;
            probe[n] = heads ? coin.tails : coin.heads;
        }
    }
    return probe;
}

} // namespace gr::irs::model
