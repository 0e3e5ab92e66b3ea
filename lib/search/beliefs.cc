// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/beliefs.h"

#include "base/parallel.h"
#include "model/evidence.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

using model::Belief;
using model::Candidates;
using model::LogView;

//! One band may lie in a fade, where its wave is weak.
constexpr std::size_t most_scanned_bands = 3;
constexpr std::size_t shapes_from_each_band = 2;

bool less_likely(const Candidates& a, const Candidates& b)
{
    return a.log_factor < b.log_factor;
}

bool has_learned(const LogView& log, const Belief& belief)
{
    if (!belief.informative()) {
        return false;
    }
    const std::vector<float>& powers = belief.powers();
    const double mean =
        std::accumulate(powers.begin(), powers.end(), 0.0) / powers.size();
    double variance = 0.0;
    for (const float power : powers) {
        variance += std::pow(power - mean, 2) / powers.size();
    }
    return belief.posterior().error < 0.4 * variance ||
           std::exp(-belief.wave_log_factor()) < model::false_alarm_rate ||
           model::chance_in_order(log) < model::false_alarm_rate;
}

} // namespace

Believer::Believer(const Task& task)
    : d_bands(task.settings.bands), d_scanned_bands(std::min(d_bands, most_scanned_bands))
{
    if (task.grid && task.settings.waves) {
        const std::size_t scans = task.settings.receivers * d_scanned_bands;
        model::check_memory(
            task.surface, task.settings.probes, task.objective->powers(), scans);
        d_scans.reserve(scans);
        for (std::size_t i = 0; i < scans; ++i) {
            d_scans.emplace_back(*task.grid);
        }
    }
}

std::vector<Candidates> Believer::find_waves(const std::vector<LogView>& logs)
{
    std::vector<Candidates> found(logs.size());
    std::vector<std::size_t> scanned; // the power of each scan
    for (std::size_t i = 0; i < d_scans.size(); ++i) {
        const std::size_t part = i % d_scanned_bands;
        scanned.push_back(i / d_scanned_bands * d_bands +
                          (2 * part + 1) * d_bands / (2 * d_scanned_bands));
    }
    for_each_in_parallel(d_scans.size(), [&](std::size_t i) {
        found[scanned[i]] = d_scans[i].find(logs[scanned[i]]);
    });
    if (d_bands == 1) {
        return found;
    }

    std::vector<std::vector<model::Shape>> shapes(logs.size() / d_bands);
    for (const std::size_t power : scanned) {
        const auto& waves = found[power].waves;
        for (std::size_t i = 0; i < std::min(waves.size(), shapes_from_each_band); ++i) {
            shapes[power / d_bands].push_back(waves[i].shape);
        }
    }
    for_each_in_parallel(logs.size(), [&](std::size_t power) {
        if (const auto& shared = shapes[power / d_bands]; !shared.empty()) {
            const Candidates weighed = weigh_shapes(*aperture(), logs[power], shared);
            found[power] = std::max(found[power], weighed, less_likely);
        }
    });
    return found;
}

Beliefs Believer::believe(const model::Observations& observations,
                          std::size_t size,
                          const OptionsFor& options_for)
{
    Beliefs beliefs;
    const std::size_t powers = observations.powers();
    for (std::size_t power = 0; power < powers; ++power) {
        beliefs.logs.push_back(observations.view(power, size));
    }
    std::vector<Candidates> candidates;
    if (aperture() != nullptr) {
        candidates = find_waves(beliefs.logs);
        for (auto first = candidates.begin(); first != candidates.end();
             first += d_bands) {
            beliefs.candidates.push_back(
                *std::max_element(first, first + d_bands, less_likely));
        }
    }

    std::vector<std::optional<Belief>> fitted(powers);
    beliefs.options.resize(powers);
    for_each_in_parallel(powers, [&](std::size_t power) {
        std::optional<model::WaveHint> hint;
        if (aperture() != nullptr) {
            hint.emplace(model::WaveHint{ *aperture(), candidates[power] });
        }
        beliefs.options[power] = options_for(beliefs.logs[power]);
        fitted[power].emplace(beliefs.logs[power], beliefs.options[power], hint);
    });
    beliefs.each.reserve(powers);
    for (std::optional<Belief>& belief : fitted) {
        beliefs.each.push_back(std::move(belief).value());
    }
    return beliefs;
}

Objective learned_part(const Objective& objective, const Beliefs& beliefs)
{
    std::vector<bool> learned;
    for (std::size_t i = 0; i < objective.powers(); ++i) {
        learned.push_back(objective.powers() == 1 ||
                          has_learned(beliefs.logs[i], beliefs.each[i]));
    }
    return objective.only(learned);
}

} // namespace gr::irs
