// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/beliefs.h"

#include "base/parallel.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

//! One band may lie in a fade, where its wave is weak.
constexpr std::size_t most_scanned_bands = 3;
constexpr std::size_t shapes_from_each_band = 2;

bool less_likely(const Candidates& a, const Candidates& b)
{
    return a.log_factor < b.log_factor;
}


//! A coupled matrix stores each entry. Those of all powers may take half a gigabyte.
FitOptions within_memory(FitOptions options, const LogView& log, std::size_t powers)
{
    if (log.size * log.surface.elements() * powers > std::size_t{ 1 } << 26) {
        options.neighbourhood = nullptr;
    }
    return options;
}

//! A fit takes up part of a changing level, so each round finds some of what is left.
constexpr int most_level_rounds = 6;

//! The residuals as lengths of whole powers. A level scales the floor too, and a fit to
//! powers that mostly drift puts much of them there.
std::vector<Residual> with_floor(const Posterior& posterior)
{
    const auto floor = static_cast<float>(posterior.noise.floor);
    std::vector<Residual> rows = posterior.residuals;
    for (Residual& row : rows) {
        const float above = row.predicted * row.predicted;
        row.measured = std::sqrt(row.measured * row.measured + floor);
        row.predicted = std::sqrt(above + floor);
        row.variance *= above / (above + floor);
    }
    return rows;
}

//! Fits the channel and the instrument's level in turn. `aperture` may be null.
Belief fit_with_level(const LogView& readings,
                      const std::vector<double>& times_s,
                      const FitOptions& options,
                      const Aperture* aperture,
                      Candidates& candidates,
                      Instrument& instrument,
                      const Belief* earlier)
{
    for (int round = 0;; ++round) {
        const LogView log = instrument.read(readings);
        if (round > 0 && !candidates.waves.empty()) {
            std::vector<Shape> shapes;
            for (const SingleWave& wave : candidates.waves) {
                shapes.push_back(wave.shape);
            }
            candidates = weigh_shapes(*aperture, log, shapes);
        }
        Belief belief(log,
                      options,
                      aperture ? std::optional(WaveHint{ *aperture, candidates })
                               : std::nullopt,
                      earlier);
        if (!options.learn_level || round == most_level_rounds ||
            !instrument.learn_level(log, with_floor(belief.posterior()), times_s)) {
            return belief;
        }
    }
}

} // namespace

void Beliefs::cross_validate()
{
    for_each_in_parallel(each.size(), [&](std::size_t i) { each[i].cross_validate(); });
}

Believer::Believer(const std::optional<Grid>& grid, int receivers, int bands)
    : d_bands(bands), d_scanned_bands(std::min(d_bands, most_scanned_bands))
{
    for (std::size_t i = 0; grid && i < receivers * d_scanned_bands; ++i) {
        d_scans.emplace_back(*grid);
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
    if (d_bands == 1 || d_scans.empty()) {
        return found;
    }

    std::vector<std::vector<Shape>> shapes(logs.size() / d_bands);
    for (const std::size_t power : scanned) {
        const auto& waves = found[power].waves;
        for (std::size_t i = 0; i < std::min(waves.size(), shapes_from_each_band); ++i) {
            shapes[power / d_bands].push_back(waves[i].shape);
        }
    }
    for_each_in_parallel(logs.size(), [&](std::size_t power) {
        if (const auto& shared = shapes[power / d_bands]; !shared.empty()) {
            const Candidates weighed =
                weigh_shapes(d_scans[0].aperture(), logs[power], shared);
            found[power] = std::max(found[power], weighed, less_likely);
        }
    });
    return found;
}


Beliefs Believer::believe(const Observations& observations,
                          std::size_t size,
                          const OptionsFor& options_for,
                          const std::vector<Belief>& earlier)
{
    const std::size_t powers = observations.powers();
    Beliefs beliefs = { size,
                        {},
                        std::vector<Instrument>(powers),
                        d_scans.empty() ? nullptr : &d_scans[0].aperture() };
    std::vector<LogView> logs;
    for (std::size_t power = 0; power < powers; ++power) {
        beliefs.instruments[power].find_markers(observations.with_gaps(power, size));
        logs.push_back(beliefs.log(observations, power));
    }
    std::vector<Candidates> candidates = find_waves(logs);
    std::vector<std::optional<Belief>> fitted(powers);
    for_each_in_parallel(powers, [&](std::size_t power) {
        fitted[power] =
            fit_with_level(observations.with_gaps(power, size),
                           observations.times_s(),
                           within_memory(options_for(logs[power]), logs[power], powers),
                           beliefs.aperture,
                           candidates[power],
                           beliefs.instruments[power],
                           earlier.empty() ? nullptr : &earlier[power]);
    });
    for (std::optional<Belief>& belief : fitted) {
        beliefs.each.push_back(std::move(belief).value());
    }
    for (auto first = candidates.begin(); beliefs.aperture && first != candidates.end();
         first += d_bands) {
        beliefs.candidates.push_back(
            *std::max_element(first, first + d_bands, less_likely));
    }
    return beliefs;
}

} // namespace gr::irs::model
