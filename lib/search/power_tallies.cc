// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/power_tallies.h"

#include <algorithm>

namespace gr::irs {

PowerTallies::PowerTallies(const Task& task)
    : d_task(task), d_filled(task.objective->powers())
{
    model::check_memory(task.surface, 0, d_filled.size() / 8);
    d_tallies.assign(d_filled.size(), Tally(task.surface));
}

const std::vector<double>& PowerTallies::add(const Observation& observation)
{
    for (std::size_t i = 0; i < d_tallies.size(); ++i) {
        const double power = observation.powers[i];
        if (!std::isnan(power)) {
            d_tallies[i].add(observation.configuration, power);
        }
        d_filled[i] = !std::isnan(power)        ? power
                      : d_tallies[i].size() > 0 ? d_tallies[i].mean()
                                                : NAN;
    }
    return d_filled;
}

Configuration PowerTallies::majority_vote() const
{
    Configuration configuration;
    std::vector<int> votes;
    for (int n = 0; n < d_task.surface.elements(); ++n) {
        votes.assign(d_task.surface.levels(), 0);
        int winner = 0;
        // Of equals the first to get there wins, and the voters take turns at going
        // first.
        for (std::size_t turn = 0; turn < d_tallies.size(); ++turn) {
            const std::size_t i = (n + turn) % d_tallies.size();
            if (d_task.objective->serves(i) && d_tallies[i].size() > 0) {
                const int state = d_tallies[i].strongest_state(n);
                winner = ++votes[state] > votes[winner] ? state : winner;
            }
        }
        configuration.push_back(winner);
    }
    return configuration;
}

double PowerTallies::describe(Result& result) const
{
    std::vector<double> chances;
    std::vector<std::uint64_t> readings;
    std::vector<double> means;
    for (const Tally& tally : d_tallies) {
        chances.push_back(tally.size() > 0 ? tally.regress().chance : 1.0);
        readings.push_back(tally.size());
        means.push_back(tally.size() > 0 ? tally.mean() : 0.0);
    }
    const PowerEvidence evidence(d_task, chances, readings);
    evidence.describe(*d_task.objective, result);
    for (std::size_t i = 0; i < means.size(); ++i) {
        result.powers[i].mean_power = means[i];
    }
    result.mean_power = d_task.objective->only(were_read(d_filled)).score(means);
    return evidence.chance();
}

} // namespace gr::irs
