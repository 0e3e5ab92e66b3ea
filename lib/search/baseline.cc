// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/baseline.h"

#include "assess/warnings.h"
#include "base/checks.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::irs {
namespace {

constexpr std::uint64_t test_probes = 2 * Alternation::pairs;
constexpr std::uint64_t most_references = 26;

double sum(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

} // namespace

Baseline::Baseline(const Task& task)
    : d_task(task),
      d_references(std::min(task.settings.probes / 64, most_references)),
      d_candidates(task.settings.probes - d_references - test_probes),
      d_strongest{ 0, Configuration(task.surface.elements()), -1.0 },
      d_below(d_strongest)
{
    if (task.settings.probes <= test_probes) {
        refuse("{} tests its result with {} probes, so it needs more than that",
               task.settings.method,
               test_probes);
    }
}

std::optional<Configuration> Baseline::ask(std::uint64_t index, FixedProbes& fixed)
{
    if (index < d_references) {
        return fixed.next();
    }
    index -= d_references;
    if (index < d_candidates) {
        return candidate(index);
    }
    if (!measured_all_before(d_candidates)) {
        return std::nullopt;
    }
    return (index - d_candidates) % 2 == 0 ? strongest() : fixed.next();
}

void Baseline::note_height(double power)
{
    if (power > d_highest) {
        d_sum += d_highest * std::exchange(d_highest_count, 0);
        d_next_highest = std::exchange(d_highest, power);
        d_below = strongest_row();
    }
    if (power == d_highest) {
        ++d_highest_count;
    } else {
        d_sum += power;
        d_next_highest = std::max(d_next_highest, power);
    }
}

bool Baseline::has_markers() const
{
    return model::are_markers(
        d_task.surface, d_highest, 1.0 * d_highest_count / d_told, d_next_highest);
}

Series Baseline::without_markers(Series powers) const
{
    if (has_markers()) {
        powers.erase(std::remove(powers.begin(), powers.end(), d_highest), powers.end());
    }
    return powers;
}

void Baseline::tell(const Observation& observation)
{
    const double power = d_task.objective->score(observation.powers);
    const Configuration& probe = observation.configuration;
    const bool testing = measured_all_before(d_candidates);
    const std::uint64_t index = d_told++;
    note_height(power);
    if (index < d_references) {
        d_reference_powers.push_back(power);
    } else if (testing) {
        // A small surface's random probe may be the strongest again.
        Series& side = probe == strongest() ? d_test.answers : d_test.randoms;
        if (side.size() < Alternation::pairs) {
            side.push_back(power);
        }
    } else {
        // A fresh reading replaces the one that won, which was probably lucky.
        const auto offer_to = [&](BestRow& row) {
            if (probe == row.configuration || power > row.power) {
                row = { index, probe, power };
            }
        };
        offer_to(d_strongest);
        if (power < d_highest) {
            offer_to(d_below);
        }
        d_avoids_highest = has_markers();
    }
}

Result Baseline::best()
{
    const Alternation test = { without_markers(d_test.answers),
                               without_markers(d_test.randoms) };
    const Series references = without_markers(d_reference_powers);
    const std::uint64_t markers = has_markers() ? d_highest_count : 0;

    Result result = { strongest() };
    result.best_row = strongest_row();
    result.best_row.power = test.answers.empty() ? std::max(result.best_row.power, 0.0)
                                                 : model::median(test.answers);
    const std::size_t random = references.size() + test.randoms.size();
    result.mean_power = random > 0 ? (sum(references) + sum(test.randoms)) / random
                                   : (d_sum + d_highest * (d_highest_count - markers)) /
                                         (d_told - markers);
    if (markers > 0) {
        result.warnings.push_back(markers_left_out(markers, d_told));
    }
    if (d_test.answers.size() < Alternation::pairs) {
        result.warnings.push_back(
            fmt::format("{} tests its result with its own last {} probes, which were not "
                        "measured; use fit to judge these measurements",
                        d_task.settings.method,
                        test_probes));
    }
    Grounds grounds = d_task.grounds();
    grounds.alternation = &test;
    return assess(grounds, std::move(result)).result;
}

} // namespace gr::irs
