// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/wave_search.h"

#include <algorithm>
#include <numeric>

namespace gr::irs::model {
namespace {

//! Fewer cannot test a wave's eight parameters.
constexpr std::size_t least_rows = 12;
//! At these numbers of rows the search ends if it is sure, and at the last in any case. A
//! wave that is still hidden then is found among the paths of the whole fit.
constexpr std::array<std::size_t, 7> stages = { 32, 48, 64, 96, 128, 192, 256 };
constexpr std::size_t most_observations = 1024;
constexpr double sure_log_factor = 20.0;
constexpr std::size_t shapes_tried = 64;
constexpr std::size_t shapes_refined = 16;
//! Waves closer than this are one.
constexpr double same_wave_rad = 0.7;

//! True if two probes give any channel much the same field. What one wave leaves out is
//! then the same for both, and would be counted as evidence twice.
bool are_alike(const std::vector<Tilts::Value>& a, const std::vector<Tilts::Value>& b)
{
    const auto* const u = reinterpret_cast<const float*>(a.data());
    const auto* const v = reinterpret_cast<const float*>(b.data());
    float real = 0.0F;
    float imag = 0.0F;
#pragma omp simd reduction(+ : real, imag)
    for (std::size_t n = 0; n < 2 * a.size(); n += 2) {
        real += u[n] * v[n] + u[n + 1] * v[n + 1];
        imag += u[n] * v[n + 1] - u[n + 1] * v[n];
    }
    return real * real + imag * imag > 0.5F;
}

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

} // namespace

double Candidates::chance_of_first() const
{
    return waves.empty() ? 0.0 : chances[0] / (1 + std::exp(-log_factor));
}

const Candidates& WaveSearch::find(const LogView& log)
{
    Progress& now = d_progress;
    if (log.size < now.seen) {
        now = {};
    }
    if (log.size < least_rows) {
        return now.candidates;
    }
    const bool two_states = log.surface.levels() == 2;
    while (!now.ended && now.seen < log.size) {
        const std::size_t before = now.rows.size();
        take(log, now.seen++);
        const std::size_t rows = now.rows.size();
        const bool last = rows == stages.back() || now.seen == most_observations;
        if (last ||
            (rows > before && std::count(stages.begin(), stages.end(), rows) > 0)) {
            now.candidates = weigh(two_states);
            now.ended = last || (now.candidates.log_factor > sure_log_factor &&
                                 now.candidates.chance_of_first() > 0.99);
        }
    }
    if (now.ended) {
        now.rows = {};
        now.scan.reset();
    } else if (now.weighed != now.rows.size()) {
        now.candidates = weigh(two_states);
    }
    return now.candidates;
}

void WaveSearch::take(const LogView& log, std::size_t t)
{
    Progress& now = d_progress;
    const std::vector<Complex>& states = log.surface.states();
    if (t == 0) {
        const double total = std::accumulate(
            log.powers, log.powers + least_rows, 0.0, [](double sum, double power) {
                return power > 0 ? sum + power : sum;
            });
        now.scale = total > 1e-200 ? total / least_rows : 1.0;
        now.mean_state = std::accumulate(states.begin(), states.end(), Complex()) /
                         static_cast<double>(states.size());
        double spread = 0.0;
        for (const Complex state : states) {
            spread += std::norm(state - now.mean_state) / states.size();
        }
        now.response_unit = 1 / std::sqrt(spread * log.surface.elements());
        for (const Complex state : states) {
            now.responses.emplace_back((state - now.mean_state) * now.response_unit);
        }
    }
    if (!(log.powers[t] >= 0)) {
        return;
    }
    WaveScan::Row row;
    for (int n = 0; n < log.surface.elements(); ++n) {
        row.responses.push_back(now.responses[log.probe(t)[n]]);
    }
    row.power = std::min(log.powers[t] / now.scale, 1e6);
    // A strong power scatters more.
    row.weight = 1 / (1 + 0.5F * row.power);
    if (std::none_of(now.rows.begin(), now.rows.end(), [&](const WaveScan::Row& earlier) {
            return are_alike(earlier.responses, row.responses);
        })) {
        now.rows.push_back(std::move(row));
    }
}

Candidates WaveSearch::weigh(bool two_states)
{
    Progress& now = d_progress;
    now.weighed = now.rows.size();
    const auto differs = [&](const WaveScan::Row& row) {
        return std::abs(row.power - now.rows[0].power) > 1e-6F;
    };
    if (now.rows.size() < least_rows ||
        std::none_of(now.rows.begin(), now.rows.end(), differs)) {
        return {};
    }
    if (!now.scan) {
        now.scan.emplace(d_aperture, two_states);
    }
    now.scan->catch_up(now.rows);

    const SingleWaveFit fit(d_aperture, now.rows);
    std::vector<SingleWave> waves;
    const std::vector<WaveScan::Peak> peaks = now.scan->peaks(shapes_tried);
    for (const WaveScan::Peak& peak : peaks) {
        // The regression's own log likelihood, below that of its best.
        const double behind =
            0.5 * now.rows.size() *
            std::log((1.02 - peak.explained) / (1.02 - peaks[0].explained));
        if (waves.size() < 4 || behind < 12) {
            waves.push_back(fit.with_shape(peak.shape));
        }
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
            return d_aperture.distance(wave.shape, other.shape) < same_wave_rad ||
                   (two_states && d_aperture.distance(mirrored(wave.shape), other.shape) <
                                      same_wave_rad);
        };
        if (std::none_of(found.waves.begin(), found.waves.end(), is_same)) {
            total += found.chances.emplace_back(
                std::exp(wave.log_evidence - waves[0].log_evidence));
            wave.direct *= std::sqrt(now.scale);
            wave.amplitude *= std::sqrt(now.scale) * now.response_unit;
            wave.variance *= now.scale;
            wave.floor *= now.scale;
            found.waves.push_back(wave);
        }
    }
    for (double& chance : found.chances) {
        chance /= total;
    }
    if (!waves.empty()) {
        found.log_factor = waves[0].log_evidence +
                           std::log(two_states ? 2 * total : total) -
                           fit.log_evidence_of_no_effect();
    }
    return found;
}

} // namespace gr::irs::model
