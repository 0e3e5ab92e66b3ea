// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"
#include "assess/misfit.h"

namespace gr::irs {

Exhibit::Exhibit(const Grounds& all, std::size_t which) : grounds(all), power(which)
{
    if (all.tallies != nullptr && (*all.tallies)[power].size() > 0) {
        tally = &(*all.tallies)[power];
    }
    if (all.beliefs != nullptr) {
        belief = &all.beliefs->each[power];
        patterns.emplace(log.emplace(all.beliefs->log(*all.observations, power)));
        misfit = misfit_of(*this);
    }
}

Evidence weigh(const Exhibit& exhibit)
{
    double tests = 0.0;
    double least = 1.0;
    double least_but_progress = 1.0;
    for (const auto test : { test_held_out,
                             test_in_order,
                             test_waves,
                             test_regression,
                             test_repeats,
                             test_passes,
                             test_climb,
                             test_progress,
                             test_lobe,
                             test_duels,
                             test_alternation }) {
        if (const PValue p_value = test(exhibit)) {
            tests += 1;
            least = std::min(least, *p_value);
            least_but_progress =
                std::min(least_but_progress, test == test_progress ? 1.0 : *p_value);
        }
    }
    Evidence evidence = { std::min(std::max(tests, 1.0) * least, 1.0) };
    evidence.by_progress_alone =
        evidence.effect() && tests * least_but_progress >= thresholds.effect_p;
    if (exhibit.grounds.seeks_cause) {
        find_shift(exhibit, evidence);
        if (!evidence.effect() && evidence.shift.empty()) {
            evidence.absence = find_absence(exhibit, evidence.p_value);
        }
    }
    return evidence;
}

} // namespace gr::irs
