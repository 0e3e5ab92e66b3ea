// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/warnings.h"
#include "survey/dead.h"
#include "survey/states.h"
#include "survey/wiring.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace gr::irs {
namespace {

//! With larger errors no path would be surely dead, so the time is saved.
constexpr double most_variance = 4 * ScaledPaths::clear_variance;


//! Whether the fit learned states that it was not told to learn, and they matter.
bool has_other_states(const SearchSettings& settings, const Model& model)
{
    if (settings.learn_states || model.state_variances.empty()) {
        return false;
    }
    BoardSurvey survey;
    survey.described_states = Surface(1, settings.levels, settings.states).states();
    compare_states(model, survey);
    return survey.states_cost_db > thresholds.least_states_cost_db;
}

} // namespace

void warn_of_board(const Grounds& grounds, Result& result)
{
    if (!result.model || !grounds.seeks_cause || !grounds.design.tossed()) {
        return;
    }
    const ScaledPaths paths(*result.model);
    if (paths.any_joined()) {
        return;
    }
    std::vector<std::string> signs;
    if (paths.mean_variance <= most_variance &&
        paths.means.size() >= thresholds.least_paths_for_fades) {
        const std::vector<double> deaths = probabilities_of_death(paths);
        const std::ptrdiff_t dead =
            std::count_if(deaths.begin(), deaths.end(), [](double death) {
                return death > thresholds.sure_death;
            });
        if (dead >= thresholds.least_dead_to_name) {
            signs.push_back(fmt::format("{} elements seem dead or stuck", dead));
        }
    }
    if (grounds.settings.columns > 0 &&
        seems_miswired(paths, plain_wiring(grounds.settings))) {
        signs.emplace_back(
            "the elements seem to be wired in another order than described");
    }
    if (has_other_states(grounds.settings, *result.model)) {
        signs.emplace_back(
            "the states are unlike their description, and the fit has learned them");
    }
    if (!signs.empty()) {
        result.warnings.push_back(
            fmt::format("{}; `gr_irs survey` tells more from a log of {} random probes",
                        fmt::join(signs, ", and "),
                        probes_for_a_survey(grounds.settings.elements)));
    }
}

} // namespace gr::irs
