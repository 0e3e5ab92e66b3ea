// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/wave_rows.h"

#include "surface/states.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

constexpr std::size_t most_observations = 1024;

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

} // namespace

WaveRows::WaveRows(const LogView& log)
{
    double total = 0.0;
    double count = 0.0;
    for (std::size_t t = 0; t < std::min(least, log.size); ++t) {
        total += log.powers[t] >= 0 ? log.powers[t] : 0.0;
        count += log.powers[t] >= 0 ? 1 : 0;
    }
    d_power_unit = total > 1e-200 ? total / count : 1.0;

    const std::vector<Complex>& states = log.surface.states();
    const RandomResponse response(states);
    d_response_unit = 1 / std::sqrt(response.variance * log.surface.elements());
    for (const Complex state : states) {
        d_responses.emplace_back((state - response.mean) * d_response_unit);
    }
}

bool WaveRows::full() const
{
    return d_rows.size() == most || d_seen == most_observations;
}

bool WaveRows::advance(const LogView& log)
{
    if (full() || d_seen >= log.size) {
        return false;
    }
    const std::size_t t = d_seen++;
    if (!(log.powers[t] >= 0)) {
        return true;
    }
    WaveScan::Row row;
    for (int n = 0; n < log.surface.elements(); ++n) {
        row.responses.push_back(d_responses[log.probe(t)[n]]);
    }
    row.power = std::min(log.powers[t] / d_power_unit, 1e6);
    // A strong power scatters more.
    row.weight = 1 / (1 + 0.5F * row.power);
    if (std::none_of(d_rows.begin(), d_rows.end(), [&](const WaveScan::Row& earlier) {
            return are_alike(earlier.responses, row.responses);
        })) {
        d_rows.push_back(std::move(row));
    }
    return true;
}

bool WaveRows::informative() const
{
    return d_rows.size() >= least &&
           std::any_of(d_rows.begin(), d_rows.end(), [&](const WaveScan::Row& row) {
               return std::abs(row.power - d_rows[0].power) > 1e-6F;
           });
}

} // namespace gr::irs::model
