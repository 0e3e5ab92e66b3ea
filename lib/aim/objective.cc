// SPDX-License-Identifier: GPL-3.0-or-later

#include "aim/objective.h"

#include "aim/local_search.h"
#include "base/checks.h"
#include "base/units.h"
#include "surface/states.h"

#include <algorithm>
#include <cmath>

namespace gr::irs {
namespace {

//! Stands for a power of 0 where one is divided by. The largest power over it is finite.
constexpr double tiny_power = 1e-150;

//! Within 1 dB of the weakest, a power still has a few per cent of its slope.
constexpr int slope_sharpness = 16;

int exponent_of(const std::string& name)
{
    std::string known;
    for (const ObjectiveEntry& entry : objectives()) {
        if (name == entry.name) {
            return entry.exponent;
        }
        known += fmt::format("{}{}", known.empty() ? "" : ", ", entry.name);
    }
    refuse("unknown objective '{}', expected one of {}", name, known);
}

//! From one value for each receiver, or for each power, or none.
std::vector<double> for_each_power(const char* name,
                                   const std::vector<double>& given,
                                   std::size_t receivers,
                                   std::size_t bands,
                                   double otherwise)
{
    std::vector<double> values(receivers * bands, otherwise);
    if (given.size() == values.size()) {
        return given;
    }
    if (!given.empty() && given.size() != receivers) {
        refuse("the number of {} is {}, expected one for each receiver, which is {}{}",
               name,
               given.size(),
               receivers,
               bands > 1 ? fmt::format(", or {} for their bands", values.size()) : "");
    }
    for (std::size_t i = 0; i < given.size() * bands; ++i) {
        values[i] = given[i / bands];
    }
    return values;
}

//! For an `exponent` that is a power of 2.
double raised(double base, int exponent)
{
    for (; exponent > 1; exponent /= 2) {
        base *= base;
    }
    return base;
}

double root(double value, int degree)
{
    for (; degree > 1; degree /= 2) {
        value = std::sqrt(value);
    }
    return value;
}

std::vector<Reception> without_noise(const std::vector<Channel>& channels,
                                     const Surface& surface)
{
    std::vector<Reception> receptions;
    receptions.reserve(channels.size());
    for (const Channel& channel : channels) {
        receptions.push_back({ channel, surface.states() });
    }
    return receptions;
}

} // namespace

std::vector<bool> were_read(const std::vector<double>& powers)
{
    std::vector<bool> read(powers.size());
    for (std::size_t i = 0; i < powers.size(); ++i) {
        read[i] = !std::isnan(powers[i]);
    }
    return read;
}

const std::vector<ObjectiveEntry>& objectives()
{
    static const std::vector<ObjectiveEntry> table = {
        { "min", Objective::weakest },
        { "sum", 1 },
        { "rate", 0 },
    };
    return table;
}

double Reception::power(const Configuration& configuration) const
{
    return std::norm(field(channel, states, configuration)) + noise;
}

double Reception::mean_power() const
{
    const RandomResponse response(states);
    Complex mean_field = channel.direct;
    double power = noise;
    for (const Complex path : channel.paths) {
        mean_field += path * response.mean;
        power += std::norm(path) * response.variance;
    }
    return power + std::norm(mean_field);
}

Objective::Objective(const SearchSettings& settings)
    : d_exponent(exponent_of(settings.objective))
{
    const int receivers =
        in_range("the number of receivers", settings.receivers, 1, max_receivers);
    const int bands = in_range("the number of bands", settings.bands, 1, max_bands);
    const auto offsets_db =
        for_each_power("offsets", settings.offsets_db, receivers, bands, 0);
    const auto weights = for_each_power("weights", settings.weights, receivers, bands, 1);
    std::vector<bool> nulled(receivers);
    for (const int receiver : settings.nulls) {
        if (receiver < 0 || receiver >= receivers) {
            refuse("there is no receiver {} to null: {}",
                   receiver,
                   receivers == 1 ? "the only one is 0"
                                  : fmt::format("they are 0 to {}", receivers - 1));
        }
        nulled[receiver] = true;
    }
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const std::size_t receiver = i / bands;
        const double weight = weights[i];
        if (weight != 0) {
            in_range("a weight other than 0", weight, 1e-9, 1e9);
        }
        Term term = { from_db(in_range("an offset in dB", offsets_db[i], -200, 200)),
                      nulled[receiver] ? 0.0 : weight,
                      nulled[receiver] ? weight : 0.0 };
        if (d_exponent == weakest && term.share > 0) {
            // No weight survives an infinite exponent, so it sets the share of power.
            term = { term.gain / weight, 1.0, 0.0 };
        }
        d_terms.push_back(term);
    }
    if (powers() == 1) {
        // There is nothing to compare it with, and its score stands for the power itself.
        d_terms[0].gain = 1.0;
    }
    normalise();
    if (!serves_any() && !nulls_any()) {
        refuse("every weight is 0, so no receiver counts");
    }
}

void Objective::normalise()
{
    double shares = 0.0;
    double leaks = 0.0;
    d_served = d_nulled = 0;
    for (const Term& term : d_terms) {
        shares += term.share;
        leaks += term.leak;
        d_served += term.share > 0 ? 1 : 0;
        d_nulled += term.leak > 0 ? 1 : 0;
    }
    for (Term& term : d_terms) {
        term.share /= serves_any() ? shares : 1.0;
        term.leak /= nulls_any() ? leaks : 1.0;
    }
}

std::size_t Objective::first() const
{
    std::size_t power = 0;
    while (!(serves_any() ? serves(power) : nulls(power))) {
        ++power;
    }
    return power;
}

Objective Objective::only(const std::vector<bool>& kept) const
{
    Objective part = *this;
    for (std::size_t i = 0; i < powers(); ++i) {
        if (!kept[i]) {
            part.d_terms[i].share = part.d_terms[i].leak = 0.0;
        }
    }
    part.normalise();
    return part.serves_any() || part.nulls_any() ? part : *this;
}

Objective Objective::softened(int sharpness) const
{
    Objective soft = *this;
    soft.d_exponent = std::max(d_exponent, -sharpness);
    return soft;
}

double Objective::served_mean(const std::vector<double>& powers) const
{
    double total = 0.0;
    if (d_exponent >= 0) {
        for (std::size_t i = 0; i < d_terms.size(); ++i) {
            if (serves(i)) {
                const double power = d_terms[i].gain * powers[i];
                total += d_terms[i].share *
                         (d_exponent == 0 ? std::log(power + tiny_power) : power);
            }
        }
        return d_exponent == 0 ? std::exp(total) : total;
    }
    double least = INFINITY;
    for (std::size_t i = 0; i < d_terms.size(); ++i) {
        least = serves(i) ? std::min(least, d_terms[i].gain * powers[i]) : least;
    }
    if (d_exponent == weakest || least == 0) {
        return least;
    }
    // Taken relative to the least, so that nothing overflows.
    for (std::size_t i = 0; i < d_terms.size(); ++i) {
        if (serves(i)) {
            total += d_terms[i].share *
                     raised(least / (d_terms[i].gain * powers[i]), -d_exponent);
        }
    }
    return least / root(total, -d_exponent);
}

double Objective::leakage(const std::vector<double>& powers) const
{
    double total = tiny_power;
    for (std::size_t i = 0; i < d_terms.size(); ++i) {
        total += nulls(i) ? d_terms[i].leak * d_terms[i].gain * powers[i] : 0.0;
    }
    return total;
}

double Objective::score(const std::vector<double>& powers) const
{
    const double served = serves_any() ? served_mean(powers) : 1.0;
    return nulls_any() ? served / leakage(powers) : served;
}

Objective::Rank Objective::rank(const std::vector<double>& powers) const
{
    std::size_t readings = 0;
    for (std::size_t i = 0; i < powers.size(); ++i) {
        readings += counts(i) && !std::isnan(powers[i]) ? 1 : 0;
    }
    if (readings == d_served + d_nulled) {
        return { readings, score(powers) };
    }
    return { readings, readings > 0 ? only(were_read(powers)).score(powers) : 0.0 };
}

// For the mean M of the powers p, ∂ log M / ∂p = w·(p/M)^q / p.
std::vector<double> Objective::slopes(const std::vector<double>& powers) const
{
    if (d_exponent == weakest) {
        return softened(slope_sharpness).slopes(powers);
    }
    const double mean = serves_any() ? served_mean(powers) + tiny_power : 1.0;
    const double leaked = leakage(powers);
    std::vector<double> slopes(d_terms.size());
    for (std::size_t i = 0; i < d_terms.size(); ++i) {
        const Term& term = d_terms[i];
        if (serves(i)) {
            const double power = term.gain * powers[i] + tiny_power;
            const double lean = d_exponent == 1   ? power / mean
                                : d_exponent == 0 ? 1.0
                                                  : raised(mean / power, -d_exponent);
            slopes[i] = term.share * lean * term.gain / power;
        } else {
            slopes[i] = -term.leak * term.gain / leaked;
        }
    }
    return slopes;
}

double Objective::score_on(const std::vector<Reception>& receptions,
                           const Configuration& configuration) const
{
    std::vector<double> powers;
    powers.reserve(receptions.size());
    for (const Reception& reception : receptions) {
        const double floor =
            nulls(powers.size()) ? null_floor * reception.mean_power() : 0;
        powers.push_back(reception.power(configuration) + floor);
    }
    return score(powers);
}

std::optional<Configuration>
Objective::exact_best(const std::vector<Reception>& receptions) const
{
    if (receptions[0].channel.paths.empty()) {
        return Configuration();
    }
    if (d_served > 1 || nulls_any()) {
        return std::nullopt;
    }
    const auto& [channel, states, noise] = receptions[first()];
    return optimum(channel, Surface(channel.paths.size(), states.size(), states));
}

Configuration Objective::best(const std::vector<Reception>& receptions, int starts) const
{
    const auto exact = exact_best(receptions);
    return exact ? *exact : best_of_local_searches(*this, receptions, starts);
}

Configuration Objective::improve(const std::vector<Reception>& receptions,
                                 const Configuration& start) const
{
    const auto exact = exact_best(receptions);
    return exact ? *exact : local_search_from(*this, receptions, start);
}

Configuration Objective::best(const std::vector<Channel>& channels,
                              const Surface& surface) const
{
    return best(without_noise(channels, surface));
}

double Objective::score_on(const std::vector<Channel>& channels,
                           const Surface& surface,
                           const Configuration& configuration) const
{
    return score_on(without_noise(channels, surface), configuration);
}

} // namespace gr::irs
