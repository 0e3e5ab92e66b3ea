// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/steering.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

using model::Belief;
using model::PathBelief;
using model::Posterior;
using model::ProbeMatrix;

constexpr std::size_t most_states = 16;

//! A symmetric 2×2 matrix, as the map x → isotropic·x + pseudo·conj(x).
struct Form {
    double isotropic = 0.0;
    Complex pseudo = 0.0;

    Complex operator()(Complex x) const { return isotropic * x + pseudo * std::conj(x); }
    double of(Complex x) const
    {
        return isotropic * std::norm(x) + (std::conj(pseudo) * x * x).real();
    }
};

//! An element's choice between two states, or of one if they are the same.
struct Option {
    Steering::Coin coin;
    float worth; //!< of what a reading tells about the element
    Complex field;
    float variance_added; //!< power that the toss adds to the field's uncertainty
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

// The element will add max_k Re(path·g_k) to the field. That is curved only where two
// neighbouring states tie, so knowledge is worth most across a tie that is likely.
Form curvature_of(const Complex& mean,
                  const Form& covariance,
                  const std::vector<Complex>& states,
                  const std::vector<int>& candidates)
{
    // The constants keep some interest in every direction and in the nearest ties, since
    // the mean will still move. The result depends little on them.
    const double count = candidates.size();
    const double deviation = std::sqrt(covariance.isotropic);
    const double size = std::sqrt(std::norm(mean));
    const double slack = 1e-3 * covariance.isotropic +
                         (count > 2 ? 2 * size * size / (count * count) : 0.0);
    Form curvature;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        const Complex edge =
            states[candidates[(i + 1) % candidates.size()]] - states[candidates[i]];
        const double length = std::sqrt(std::norm(edge));
        const Complex across = std::conj(edge) / length;
        const Complex seen = mean * std::conj(across);
        const double variance = covariance.of(across) + slack;
        const double facing =
            0.5 * std::erfc(-seen.imag() / (std::sqrt(2.0) * deviation));
        const double weight = facing * length *
                              std::exp(-0.5 * seen.real() * seen.real() / variance) /
                              std::sqrt(variance);
        curvature.isotropic += weight + 0.03 * length / (deviation + size);
        curvature.pseudo += weight * across * across;
    }
    return curvature;
}

//! Fills `frontier` with the options that no other beats in both worth and field, the
//! strongest field first. `all` is room to work in.
void find_options(const PathBelief& path,
                  const std::vector<Complex>& states,
                  const std::vector<int>& candidates,
                  std::vector<Option>& all,
                  std::vector<Option>& frontier)
{
    const Form covariance = { path.variance / 2, path.pseudo / 2.0 };
    const Form curvature = curvature_of(path.mean, covariance, states, candidates);
    all.clear();
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            const Complex heads = states[candidates[i]];
            const Complex tails = states[candidates[j]];
            const Complex half = (heads - tails) / 2.0;
            const Complex middle = (heads + tails) / 2.0;
            all.push_back({ { static_cast<std::uint8_t>(candidates[i]),
                              static_cast<std::uint8_t>(candidates[j]),
                              static_cast<float>((path.mean * half).imag()) },
                            static_cast<float>(curvature.of(covariance(std::conj(half)))),
                            path.mean * middle,
                            static_cast<float>(path.variance * std::norm(half)) });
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
    Steering::CoinSet set;
    double worth = 0.0;
    double strength = 0.0;
    double variance_added = 0.0;
};

//! Each element takes the option with the most worth + price·Re(field).
Choice
choose(const std::vector<std::vector<Option>>& options, Complex direct, double price)
{
    Choice choice;
    choice.set.coins.reserve(options.size());
    for (const std::vector<Option>& frontier : options) {
        const Option& best = *std::max_element(
            frontier.begin(), frontier.end(), [&](const Option& a, const Option& b) {
                return a.worth + price * a.field.real() <
                       b.worth + price * b.field.real();
            });
        choice.set.coins.push_back(best.coin);
        choice.worth += best.worth;
        choice.variance_added += best.variance_added;
        direct += best.field;
    }
    choice.strength = direct.real();
    choice.set.lean = direct.imag();
    return choice;
}

//! A weighted sum of the beliefs' fields, which is steered as one field would be.
struct Blend {
    Complex direct = 0.0;
    std::vector<PathBelief> paths = {}; //!< by element
    double noise = 0.0;
    //! How many fields it holds, in effect. Each has to rise above its own noise, which
    //! does not average out as that of their sum does.
    double fields = 1.0;
    double wave_share = 0.0; //!< of the paths' power, in the strongest wave
};

/*!
 * The price for choose() at which a reading tells most. With W the worth of all choices,
 * S their field's power, V the noise and the variance that the coins add, and F the
 * number of fields, it maximises
 *
 *     W·S / (S + F·V/2)
 *
 * At a lower price the field sinks into the noise, and at a higher one too few elements
 * toss their coins. Noise in dB is the belief's times S. A weaker field then tells more,
 * so the yield is also divided by V.
 */
double best_price(const std::vector<std::vector<Option>>& options,
                  const Blend& blend,
                  bool noise_in_db)
{
    double worth = 0.0;
    double reach = 1e-300;
    for (const std::vector<Option>& frontier : options) {
        worth += frontier.back().worth;
        reach += frontier.front().field.real() - frontier.back().field.real();
    }
    double best = 0.0;
    double best_yield = -1.0;
    double price = worth / reach / 64;
    for (int i = 0; i < 21; ++i, price *= 1.3) {
        const Choice choice = choose(options, blend.direct, price);
        const double signal = std::pow(std::max(choice.strength, 0.0), 2);
        const double scatter =
            blend.noise * (noise_in_db ? signal : 1.0) + choice.variance_added;
        const double yield = choice.worth * signal /
                             (signal + 0.5 * blend.fields * scatter) /
                             (noise_in_db ? scatter : 1.0);
        if (yield > best_yield) {
            best_yield = yield;
            best = price;
        }
    }
    return best;
}

//! An element's share of its column's path, with its mean and pseudo-variance turned.
PathBelief
path_of(const Belief& belief, const Channel& tangent, int element, Complex turn)
{
    const Posterior& posterior = belief.posterior();
    const int column = belief.matrix().column_of(element);
    if (column == ProbeMatrix::no_column) {
        return { 0.0, posterior.path_variance, 0.0 };
    }
    const PathBelief& shared = posterior.paths[column];
    const double members = belief.matrix().members(column);
    return { tangent.paths[column] * turn / members,
             (shared.variance / members + (members - 1) * posterior.path_variance) /
                 members,
             shared.pseudo * turn * turn / (members * members) };
}

Blend blend_of(const Aim& aim, const std::vector<Complex>& weights, int elements)
{
    const std::vector<Belief>& beliefs = aim.beliefs();
    Blend blend;
    blend.paths.resize(elements);
    double squares = 0.0;
    for (std::size_t i = 0; i < beliefs.size(); ++i) {
        const double square = std::norm(weights[i]);
        squares += square;
        if (!beliefs[i].waves().empty()) {
            const double wave = beliefs[i].waves()[0].power();
            blend.wave_share +=
                square * wave / (wave + beliefs[i].posterior().path_variance);
        }
        const Channel tangent = aim.tangent(i);
        blend.direct += tangent.direct * weights[i];
        blend.noise += square * beliefs[i].posterior().noise.variance;
        for (int n = 0; n < elements; ++n) {
            const PathBelief path = path_of(beliefs[i], tangent, n, weights[i]);
            blend.paths[n].mean += path.mean;
            blend.paths[n].variance += square * path.variance;
            blend.paths[n].pseudo += path.pseudo;
        }
    }
    blend.fields = 1 / squares;
    blend.wave_share /= squares;
    return blend;
}

} // namespace

Steering::Steering(const Surface& surface,
                   const Aim& aim,
                   bool noise_in_db,
                   Random random)
{
    const std::vector<Complex>& states = aim.leader().response().states;
    const std::vector<int> candidates = candidates_of(states);
    std::vector<std::vector<Option>> options(surface.elements());
    std::vector<Option> scratch;
    // With few states it matters in which direction the final field will point, so the
    // directions are those of channels drawn from the posterior.
    const int directions = surface.levels() <= 4 ? 4 : 2;
    for (int i = 0; i < directions; ++i) {
        const Blend blend = blend_of(aim, aim.draw_weights(random), surface.elements());
        for (int n = 0; n < surface.elements(); ++n) {
            find_options(blend.paths[n], states, candidates, scratch, options[n]);
        }
        // A wave settles most elements, and the few probes that follow are best spent on
        // those with the largest variance.
        const double price = best_price(options, blend, noise_in_db) *
                             (noise_in_db ? 1.0 : 1 + 2 * blend.wave_share);
        // Two strengths, mixed at random, show an effect that no drift can imitate.
        d_coin_sets.push_back(choose(options, blend.direct, price / 1.25).set);
        d_coin_sets.push_back(choose(options, blend.direct, price * 1.25).set);
    }
}

Configuration Steering::draw(Random random) const
{
    const CoinSet& set = d_coin_sets[random.below(d_coin_sets.size())];
    const std::size_t elements = set.coins.size();
    Configuration probe(elements);
    double lean = set.lean;
    std::uint64_t tosses = 0;
    for (std::size_t n = 0; n < elements; ++n) {
        tosses = n % 64 == 0 ? random.bits() : tosses >> 1;
        const Coin& coin = set.coins[n];
        probe[n] = (tosses & 1) != 0 ? coin.heads : coin.tails;
        lean += (tosses & 1) != 0 ? coin.swing : -coin.swing;
    }
    // Turning a few coins over brings the field back to the set's direction.
    for (std::size_t tries = 0; tries < elements / 8; ++tries) {
        const std::size_t n = random.below(elements);
        const Coin& coin = set.coins[n];
        const bool heads = probe[n] == coin.heads;
        const double turned = lean + (heads ? -2 : 2) * coin.swing;
        if (std::abs(turned) < std::abs(lean)) {
            lean = turned;
            probe[n] = heads ? coin.tails : coin.heads;
        }
    }
    return probe;
}

} // namespace gr::irs
