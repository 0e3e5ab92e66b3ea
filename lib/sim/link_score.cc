// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/link_score.h"

#include "base/units.h"
#include "timing/quantile.h"

#include <numeric>

namespace gr::irs {

// The optimum of several powers takes hundreds of local searches. Both counts are odd, so
// that they do not fall in with a pattern of the probes.
LinkScore::LinkScore(const Trial& trial)
    : d_trial(trial),
      d_air(draw_air(trial)),
      d_every(Objective(trial.search).single() ? 3 : 31)
{
}

void LinkScore::add(const Configuration& probe, double time_s, bool tracking)
{
    if ((d_probes == 0 && !tracking) || d_probes++ % d_every != 0) {
        return;
    }
    d_air.advance_to(time_s);
    const Truth truth(d_trial, d_air);
    d_losses_db.push_back(
        to_db(truth.score(truth.yardstick("optimum")) / truth.score(probe)));
}

std::optional<LinkLoss> LinkScore::loss() const
{
    if (d_losses_db.empty()) {
        return std::nullopt;
    }
    const double sum_db = std::accumulate(d_losses_db.begin(), d_losses_db.end(), 0.0);
    return LinkLoss{ sum_db / d_losses_db.size(),
                     quantile(d_losses_db.begin(), d_losses_db.end(), 0.95) };
}

} // namespace gr::irs
