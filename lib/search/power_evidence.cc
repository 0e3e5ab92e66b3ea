// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/power_evidence.h"

#include "model/evidence.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! Once a receiver shows an effect, so much is asked of each of its bands.
constexpr double band_chance = 0.02;
constexpr std::size_t most_bands_named = 8;

} // namespace

std::string name_of_power(const SearchSettings& settings, std::size_t power)
{
    const std::string receiver = fmt::format("receiver {}", power / settings.bands);
    const std::string band = fmt::format("band {}", power % settings.bands);
    return settings.bands == 1       ? receiver
           : settings.receivers == 1 ? band
                                     : band + " of " + receiver;
}

PowerEvidence::PowerEvidence(const Task& task,
                             std::vector<double> chances,
                             std::vector<std::uint64_t> readings)
    : d_task(task), d_chances(std::move(chances)), d_readings(std::move(readings))
{
    const int bands = task.settings.bands;
    for (auto first = d_chances.begin(); first != d_chances.end(); first += bands) {
        const double least = *std::min_element(first, first + bands);
        for (auto band = first; band != first + bands; ++band) {
            d_effects.push_back(least * bands < model::false_alarm_rate &&
                                *band < band_chance);
        }
    }
}

double PowerEvidence::chance() const
{
    const Objective& objective = *d_task.objective;
    double least = 1.0;
    double looks = 0.0;
    for (std::size_t i = 0; i < d_chances.size(); ++i) {
        if (objective.serves_any() ? objective.serves(i) : objective.nulls(i)) {
            least = std::min(least, d_chances[i]);
            looks += 1;
        }
    }
    return std::min(least * looks, 1.0);
}

std::string PowerEvidence::name_silent_ones(std::size_t receiver,
                                            const Objective& heard) const
{
    const std::size_t bands = d_task.settings.bands;
    std::vector<std::size_t> silent;
    std::uint64_t readings = 0;
    bool has_say = false;
    for (std::size_t band = 0; band < bands; ++band) {
        const std::size_t power = receiver * bands + band;
        readings += d_readings[power];
        if (!d_effects[power] && d_task.objective->counts(power)) {
            silent.push_back(band);
            has_say = has_say || heard.counts(power);
        }
    }
    if (silent.empty()) {
        return "";
    }
    std::string who = fmt::format("receiver {}", receiver);
    if (silent.size() < bands) {
        who = silent.size() > most_bands_named
                  ? fmt::format("{} of the {} bands of {}", silent.size(), bands, who)
                  : fmt::format("band{} {} of {}",
                                silent.size() > 1 ? "s" : "",
                                fmt::join(silent, ", "),
                                who);
    }
    if (readings == 0) {
        return fmt::format("{} gave no reading, so nothing is known of it", who);
    }
    return fmt::format("the data show no effect of the surface on {}, {}",
                       who,
                       has_say
                           ? "which may spoil the configuration for the others; a weight "
                             "of 0 leaves a receiver out"
                           : "so the configuration is for the others alone");
}

void PowerEvidence::describe(const Objective& heard, Result& result) const
{
    const SearchSettings& settings = d_task.settings;
    result.objective = settings.objective;
    for (std::size_t i = 0; i < d_chances.size(); ++i) {
        const int receiver = i / settings.bands;
        const auto& nulls = settings.nulls;
        result.powers.push_back({ receiver,
                                  static_cast<int>(i % settings.bands),
                                  std::count(nulls.begin(), nulls.end(), receiver) > 0,
                                  d_readings[i],
                                  d_effects[i] });
    }
    if (chance() < model::false_alarm_rate) {
        for (int receiver = 0; receiver < settings.receivers; ++receiver) {
            if (std::string text = name_silent_ones(receiver, heard); !text.empty()) {
                result.warnings.push_back(std::move(text));
            }
        }
    }
}

} // namespace gr::irs
