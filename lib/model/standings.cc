// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/standings.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::irs {
namespace {

//! Whether an estimate that takes a pass over `count` values is worth making anew: always
//! up to 64, and then 32 to 64 times for each doubling.
bool is_due(std::size_t count)
{
    std::size_t step = 1;
    while (64 * step < count) {
        step *= 2;
    }
    return count % step == 0;
}

double trimmed_mean(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    const std::size_t cut =
        values.size() < 3 ? 0 : std::max<std::size_t>(1, values.size() / 10);
    return std::accumulate(values.begin() + cut, values.end() - cut, 0.0) /
           static_cast<double>(values.size() - 2 * cut);
}

} // namespace

void Standings::add(const Configuration& configuration, double amplitude)
{
    const auto [place, is_new] = d_places.emplace(configuration, d_runners.size());
    if (is_new) {
        d_runners.push_back({ configuration, d_measurements });
        d_waiting.reset();
    }
    Runner& runner = d_runners[place->second];
    if (!is_new) {
        duel({ runner.mean > d_sum_of_means / d_runners.size(), amplitude });
        estimate_noise(amplitude - runner.amplitudes.back());
    }
    runner.amplitudes.push_back(amplitude);
    if (is_due(runner.amplitudes.size())) {
        const double mean = trimmed_mean(runner.amplitudes);
        d_sum_of_means += mean - runner.mean;
        runner.mean = mean;
    }
    ++d_measurements;
}


void Standings::duel(const Duellist& second)
{
    if (!d_waiting || d_waiting->favourite == second.favourite) {
        d_waiting = second;
        return;
    }
    if (second.amplitude != d_waiting->amplitude) {
        const bool won = (second.amplitude > d_waiting->amplitude) == second.favourite;
        ++(won ? d_wins : d_losses);
    }
    d_waiting.reset();
}

void Standings::estimate_noise(double change)
{
    // The median size of the difference of two Gaussians, each of standard deviation 1.
    constexpr double usual_change = 0.9539;
    d_changes.push_back(std::abs(change));
    if (is_due(d_changes.size())) {
        const auto median = d_changes.begin() + d_changes.size() / 2;
        std::nth_element(d_changes.begin(), median, d_changes.end());
        d_noise = *median / usual_change;
    }
}

const Runner* Standings::find(const Configuration& configuration) const
{
    const auto place = d_places.find(configuration);
    return place == d_places.end() ? nullptr : &d_runners[place->second];
}

const Runner& Standings::leader() const
{
    const auto rank = [this](const Runner& r) {
        return r.mean - d_noise / std::sqrt(r.count());
    };
    return *std::max_element(
        d_runners.begin(), d_runners.end(), [&](const Runner& a, const Runner& b) {
            return rank(a) < rank(b);
        });
}

const Runner& Standings::weakest() const
{
    return *std::min_element(
        d_runners.begin(), d_runners.end(), [](const Runner& a, const Runner& b) {
            return a.mean < b.mean;
        });
}

double Standings::mean_power() const
{
    double sum = 0.0;
    for (const Runner& runner : d_runners) {
        sum += runner.mean * runner.mean;
    }
    return sum / d_runners.size();
}

} // namespace gr::irs
