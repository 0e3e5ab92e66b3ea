// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/evidence.h"

namespace gr::irs {
namespace {

//! Student's test that `outcome` rises with `cause`, once `others` are regressed out.
double p_of_rise(Series outcome, Series cause, std::vector<Series> others)
{
    const double negligible = 1e-18 * outcome.size();
    for (auto other = others.begin(); other != others.end(); ++other) {
        if (model::dot(*other, *other) > negligible) {
            std::for_each(other + 1, others.end(), [&](Series& s) {
                model::remove_part(s, *other);
            });
            model::remove_part(outcome, *other);
            model::remove_part(cause, *other);
        }
    }
    const double covariance = model::dot(outcome, cause);
    if (!(model::dot(cause, cause) > negligible && covariance > 0)) {
        return 1.0;
    }
    const double explained = covariance * covariance / model::dot(cause, cause);
    const double freedom = outcome.size() - 1.0 - others.size();
    return 0.5 * f_test(explained,
                        1,
                        (model::dot(outcome, outcome) - explained) / freedom,
                        freedom);
}

} // namespace

// In a search with an effect, a probe's power is its parent's plus a step. With noise it
// is neither, and with drift it is nearest that of the row before, which often is not the
// parent.
PValue test_climb(const Exhibit& exhibit)
{
    if (!exhibit.searched()) {
        return std::nullopt;
    }
    // Each element adds its own length to the field, however strong that is.
    const std::vector<std::size_t>& parents = exhibit.grounds.design.parents;
    const std::size_t rows = parents.size();
    Series level(exhibit.log->powers, exhibit.log->powers + rows);
    const double highest = *std::max_element(level.begin(), level.end()) + 1e-300;
    for (double& value : level) {
        value = std::sqrt(value / highest);
    }
    Series outcome, parent, one, time, square, before, lately, earlier;
    double fast = level[0];
    double slow = level[0];
    for (std::size_t t = 1; t < rows; ++t) {
        fast += std::max(1.0 / t, 1.0 / 3) * (level[t - 1] - fast);
        slow += std::max(1.0 / t, 1.0 / 12) * (level[t - 1] - slow);
        outcome.push_back(level[t]);
        parent.push_back(level[parents[t]]);
        one.push_back(1.0);
        time.push_back(1.0 * t / rows);
        square.push_back(time.back() * time.back());
        before.push_back(level[t - 1]);
        lately.push_back(fast);
        earlier.push_back(slow);
    }

    // Those regressors are the powers' own past, which flatters a short series. On noise
    // the parents rise and the powers do not, so these must also rise together as they
    // are.
    return std::max(
        p_of_rise(outcome, parent, { one, time, square, before, lately, earlier }),
        p_of_rise(outcome, parent, { one }));
}

} // namespace gr::irs
