// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/wave_search.h"

#include <algorithm>
#include <utility>

namespace gr::irs::model {
namespace {

//! At these numbers of rows the search ends if it is sure, and when the rows are full in
//! any case. A wave that is still hidden then is found among the paths of the whole fit.
constexpr std::array<std::size_t, 6> stages = { 32, 48, 64, 96, 128, 192 };
constexpr double sure_log_factor = 20.0;
constexpr std::size_t shapes_tried = 64;
constexpr std::size_t shapes_refined = 16;
//! A peak whose regression is so much less likely than the best is not fitted.
constexpr double hopeless_nats = 12.0;
//! Waves closer than this are one.
constexpr double same_wave_rad = 0.7;

void sort_by_evidence(std::vector<SingleWave>& waves)
{
    const auto failed = [](const SingleWave& wave) {
        return !std::isfinite(wave.log_evidence);
    };
    waves.erase(std::remove_if(waves.begin(), waves.end(), failed), waves.end());
    std::stable_sort(
        waves.begin(), waves.end(), [](const SingleWave& a, const SingleWave& b) {
            return a.log_evidence > b.log_evidence;
        });
}

Candidates
weigh(const Aperture& aperture, const WaveRows& rows, const std::vector<Shape>& shapes)
{
    const SingleWaveFit fit(aperture, rows.rows());
    std::vector<SingleWave> waves;
    waves.reserve(shapes.size());
    for (const Shape& shape : shapes) {
        waves.push_back(fit.with_shape(shape));
    }
    sort_by_evidence(waves);
    waves.resize(std::min(waves.size(), shapes_refined));
    for (SingleWave& wave : waves) {
        wave = fit.refined(wave);
    }
    sort_by_evidence(waves);

    Candidates found;
    double total = 0.0;
    for (SingleWave& wave : waves) {
        const auto is_same = [&](const SingleWave& other) {
            return aperture.distance(wave.shape, other.shape) < same_wave_rad ||
                   (rows.two_states() &&
                    aperture.distance(mirrored(wave.shape), other.shape) < same_wave_rad);
        };
        if (std::none_of(found.waves.begin(), found.waves.end(), is_same)) {
            total += found.probabilities.emplace_back(
                std::exp(wave.log_evidence - waves[0].log_evidence));
            wave.direct *= std::sqrt(rows.power_unit());
            wave.amplitude *= rows.path_unit();
            wave.variance *= rows.power_unit();
            wave.floor *= rows.power_unit();
            found.waves.push_back(wave);
        }
    }
    for (double& probability : found.probabilities) {
        probability /= total;
    }
    if (!waves.empty()) {
        const double mirror_images = rows.two_states() ? 2 : 1;
        found.log_factor = waves[0].log_evidence + std::log(mirror_images * total) -
                           fit.log_evidence_of_no_effect();
    }
    return found;
}

} // namespace

double Candidates::probability_of_first() const
{
    return waves.empty() ? 0.0 : probabilities[0] / (1 + std::exp(-log_factor));
}

Candidates weigh_shapes(const Aperture& aperture,
                        const LogView& log,
                        const std::vector<Shape>& shapes)
{
    WaveRows rows(log);
    while (rows.advance(log)) {
    }
    return rows.informative() ? weigh(aperture, rows, shapes) : Candidates();
}

const Candidates& WaveSearch::find(const LogView& log)
{
    Progress& now = d_progress;
    if (log.size < now.seen.size() ||
        !std::equal(now.seen.begin(), now.seen.end(), log.powers)) {
        now = {};
    }
    if (now.ended || log.size < WaveRows::least) {
        return now.candidates;
    }
    WaveRows& rows = now.rows ? *now.rows : now.rows.emplace(log);
    while (!now.ended && rows.advance(log)) {
        now.seen.push_back(log.powers[rows.seen() - 1]);
        if (rows.full() ||
            std::count(stages.begin(), stages.end(), rows.rows().size()) > 0) {
            update(rows);
            now.ended = rows.full() || (now.candidates.log_factor > sure_log_factor &&
                                        now.candidates.probability_of_first() > 0.99);
        }
    }
    update(rows);
    if (now.ended) {
        now.rows.reset();
        now.scan.reset();
    }
    return now.candidates;
}

void WaveSearch::update(const WaveRows& rows)
{
    Progress& now = d_progress;
    const std::size_t count = rows.rows().size();
    if (std::exchange(now.weighed, count) == count || !rows.informative()) {
        return;
    }
    // If this is interrupted, the sums are not whole, and the next find() starts afresh.
    std::vector<double> seen = std::exchange(now.seen, { NAN });
    WaveScan& scan =
        now.scan ? *now.scan : now.scan.emplace(d_aperture, rows.two_states());
    scan.catch_up(rows.rows());
    std::vector<Shape> shapes;
    const std::vector<WaveScan::Peak> peaks = scan.peaks(shapes_tried);
    for (const WaveScan::Peak& peak : peaks) {
        const double left = (1.02 - peak.explained) / (1.02 - peaks[0].explained);
        if (shapes.size() < 4 || 0.5 * count * std::log(left) < hopeless_nats) {
            shapes.push_back(peak.shape);
        }
    }
    now.candidates = weigh(d_aperture, rows, shapes);
    now.seen = std::move(seen);
}

} // namespace gr::irs::model
