// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/baseline.h"

#include "base/checks.h"

#include <algorithm>
#include <numeric>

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
      d_strongest{ 0, Configuration(task.surface.elements()), -1.0 }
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

void Baseline::tell(const Observation& observation)
{
    const double power = d_task.objective->score(observation.powers);
    const bool is_strongest = observation.configuration == strongest();
    if (d_told < d_references) {
        d_reference_powers.push_back(power);
    } else if (measured_all_before(d_candidates)) {
        // A small surface's random probe may be the strongest again.
        Series& side = is_strongest ? d_test.answers : d_test.randoms;
        if (side.size() < Alternation::pairs) {
            side.push_back(power);
        }
    } else if (is_strongest || power > d_strongest.power) {
        // A fresh reading replaces the one that won, which was probably lucky.
        d_strongest = { d_told, observation.configuration, power };
    }
    d_sum += power;
    ++d_told;
}

Result Baseline::best()
{
    Result result = { strongest() };
    result.best_row = d_strongest;
    result.best_row.power = d_test.answers.empty() ? std::max(d_strongest.power, 0.0)
                                                   : model::median(d_test.answers);
    const std::size_t random = d_reference_powers.size() + d_test.randoms.size();
    result.mean_power = random > 0
                            ? (sum(d_reference_powers) + sum(d_test.randoms)) / random
                            : d_sum / d_told;
    if (d_test.answers.size() < Alternation::pairs) {
        result.warnings.push_back(
            fmt::format("{} tests its result with its own last {} probes, which were not "
                        "measured; use fit to judge these measurements",
                        d_task.settings.method,
                        test_probes));
    }
    Grounds grounds = d_task.grounds();
    grounds.alternation = &d_test;
    return assess(grounds, std::move(result)).result;
}

} // namespace gr::irs
