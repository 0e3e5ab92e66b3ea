// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/stop_rule.h"

#include "base/units.h"
#include "model/judge.h"

#include <algorithm>

namespace gr::irs {
namespace {

bool shows_effect(const Task& task,
                  Beliefs& beliefs,
                  const Objective& aimed,
                  std::size_t receiver)
{
    const std::size_t bands = task.settings.bands;
    for (std::size_t i = receiver * bands; i < (receiver + 1) * bands; ++i) {
        if (aimed.counts(i) && model::has_clear_effect(beliefs.logs[i],
                                                       beliefs.each[i],
                                                       beliefs.options[i])) {
            return true;
        }
    }
    return false;
}

//! With waves, what is left to gain lies in the elements' own parts. Few powers tell
//! their variance only roughly, and hide the weaker waves, so the loss gets a margin that
//! shrinks as an estimate's error does.
double caution(const Beliefs& beliefs, std::size_t observations)
{
    const bool any =
        std::any_of(beliefs.each.begin(),
                    beliefs.each.end(),
                    [](const model::Belief& belief) { return !belief.waves().empty(); });
    return any ? 1 + 9 / std::sqrt(observations) : 1.0;
}

} // namespace

bool may_stop(const Task& task,
              Beliefs& beliefs,
              const Aim& aim,
              std::size_t observations)
{
    const Objective& aimed = aim.objective();
    const bool patient =
        observations < 4 * static_cast<std::size_t>(task.surface.elements()) + 32;
    std::vector<bool> heard(task.settings.receivers);
    for (std::size_t i = 0; i < aimed.powers(); ++i) {
        // A fit from few probes takes much of its own error for noise, and would think a
        // shallow null as deep as can be measured.
        if (task.objective->counts(i) && !aimed.serves(i) && patient) {
            return false;
        }
        if (aimed.counts(i)) {
            heard[i / task.settings.bands] = true;
        }
    }
    if (aimed.serves_any() != task.objective->serves_any() ||
        !beliefs.each[aimed.first()].informative() ||
        !(caution(beliefs, observations) * to_db(aim.expected_loss()) <
          task.settings.target_loss_db)) {
        return false;
    }
    for (std::size_t receiver = 0; receiver < heard.size(); ++receiver) {
        if (heard[receiver] && !shows_effect(task, beliefs, aimed, receiver)) {
            return false;
        }
    }
    return true;
}

} // namespace gr::irs
