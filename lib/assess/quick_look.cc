// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"
#include "base/units.h"

namespace gr::irs {
namespace {

bool has_learned(const LogView& log, const model::Belief& belief)
{
    if (!belief.informative()) {
        return false;
    }
    const std::vector<float>& powers = belief.powers();
    const double mean =
        std::accumulate(powers.begin(), powers.end(), 0.0) / powers.size();
    double variance = 0.0;
    for (const float power : powers) {
        variance += std::pow(power - mean, 2) / powers.size();
    }
    return belief.posterior().error < thresholds.most_error_if_learned * variance ||
           std::exp(-belief.wave_log_factor()) < thresholds.effect_p ||
           p_in_order(log) < thresholds.effect_p;
}

} // namespace

Objective learned_part(const Objective& objective,
                       const model::Observations& observations,
                       const model::Beliefs& beliefs)
{
    std::vector<bool> learned;
    for (std::size_t i = 0; i < objective.powers(); ++i) {
        learned.push_back(objective.powers() == 1 ||
                          has_learned(beliefs.log(observations, i), beliefs.each[i]));
    }
    return objective.only(learned);
}

double left_to_learn_db(const Aim& aim, const model::Beliefs& beliefs)
{
    const bool waves =
        std::any_of(beliefs.each.begin(),
                    beliefs.each.end(),
                    [](const model::Belief& belief) { return !belief.waves().empty(); });
    const double caution =
        waves ? 1 + thresholds.wave_caution / std::sqrt(beliefs.size) : 1.0;
    return beliefs.each[aim.objective().first()].informative()
               ? caution * to_db(aim.expected_loss())
               : INFINITY;
}

} // namespace gr::irs
