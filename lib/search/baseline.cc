// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/baseline.h"

#include "base/checks.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! On noise, 6 readings of the strongest come out with none of 6 others among them in 7
//! of the C(12, 6) = 924 orders, which is 0.76 %.
constexpr std::uint64_t test_pairs = 6;
constexpr std::uint64_t test_probes = 2 * test_pairs;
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
      d_strongest(task.surface.elements())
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
    return (index - d_candidates) % 2 == 0 ? d_strongest : fixed.next();
}

void Baseline::tell(const Observation& observation)
{
    const double power = d_task.objective->score(observation.powers);
    const bool is_strongest = observation.configuration == d_strongest;
    if (d_told < d_references) {
        d_reference_powers.push_back(power);
    } else if (measured_all_before(d_candidates)) {
        // A small surface's random probe may be the strongest again.
        (is_strongest && d_test_powers.size() < test_pairs ? d_test_powers
                                                           : d_random_powers)
            .push_back(power);
    } else if (is_strongest || power > d_strongest_power) {
        // A fresh reading replaces the one that won, which was probably lucky.
        d_strongest = observation.configuration;
        d_strongest_power = power;
    }
    d_sum += power;
    ++d_told;
}

bool Baseline::passed_test() const
{
    const auto range = std::minmax_element(d_test_powers.begin(), d_test_powers.end());
    return std::none_of(
        d_random_powers.begin(), d_random_powers.end(), [&](double power) {
            return power >= *range.first && power <= *range.second;
        });
}

Proposal Baseline::best()
{
    Result result;
    result.configuration = d_strongest;
    const std::size_t random = d_reference_powers.size() + d_random_powers.size();
    result.mean_power = random > 0
                            ? (sum(d_reference_powers) + sum(d_random_powers)) / random
                            : d_sum / d_told;
    if (d_test_powers.size() < test_pairs || d_random_powers.size() < test_pairs) {
        result.warnings.push_back(fmt::format("{} tests its result with its own last {} "
                                              "probes, which were not measured; use "
                                              "fit to judge these measurements",
                                              d_task.settings.method,
                                              test_probes));
    } else {
        result.effect = passed_test();
        if (result.effect && sum(d_test_powers) / test_pairs < result.mean_power) {
            result.warnings.emplace_back(
                "the result is weaker than random configurations");
        }
    }
    return { result };
}

} // namespace gr::irs
