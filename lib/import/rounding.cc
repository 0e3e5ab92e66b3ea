// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/rounding.h"

#include "aim/coupled_search.h"
#include "aim/objective.h"
#include "base/units.h"
#include "import/coding.h"
#include "model/response/prediction.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

Configuration rounded(const Configuration& phases, const Surface& surface)
{
    Configuration states;
    for (const std::uint8_t phase : phases) {
        states.push_back(
            surface.nearest_state(std::polar(1.0, 2 * pi * phase / continuous_levels)));
    }
    return states;
}

} // namespace

void answer_in(const Surface& surface, const SearchSettings& search, Result& result)
{
    const Configuration fine =
        std::exchange(result.configuration, rounded(result.configuration, surface));
    Configuration& row = result.best_row.configuration;
    const bool is_row = fine == std::exchange(row, rounded(row, surface));
    if (!result.model) {
        return;
    }
    std::vector<Model*> models;
    std::vector<bool> effects;
    for (std::size_t i = 0; i < std::max<std::size_t>(result.powers.size(), 1); ++i) {
        models.push_back(result.powers.empty() || !result.powers[i].model
                             ? &*result.model
                             : &*result.powers[i].model);
        effects.push_back(result.powers.empty() || result.powers[i].effect);
    }
    const auto tangents = [&](const Configuration& at) {
        std::vector<Reception> receptions;
        receptions.reserve(models.size());
        for (const Model* model : models) {
            receptions.push_back({ model::tangent_of(*model, at),
                                   model->states,
                                   model->noise_power + 1e-100 });
        }
        return receptions;
    };
    const auto powers_of = [&](const Configuration& at, const Surface& states) {
        std::vector<double> powers;
        for (Model* model : models) {
            model->states = states.states();
            powers.push_back(predict(*model, at) + 1e-100);
        }
        return powers;
    };
    const std::vector<double> fine_powers =
        powers_of(fine, Surface(1, continuous_levels));
    const std::vector<double> row_powers = powers_of(row, surface);
    result.model->states = surface.states();
    const Objective objective = Objective(search).only(effects);
    if (!is_row) {
        // With few states, the best of them is not always the nearest to the best phases.
        const std::vector<Reception> near = tangents(result.configuration);
        Configuration best = objective.best(near);
        if (std::any_of(models.begin(), models.end(), [](const Model* model) {
                return !model->coupling.empty();
            })) {
            best = best_when_coupled(
                objective, near, best, Objective::enough_starts, tangents);
        }
        for (std::size_t n = 0; n < best.size(); ++n) {
            result.configuration[n] = result.model->paths[n] != 0.0 ? best[n] : row[n];
        }
    }
    const std::vector<double> aimed = powers_of(result.configuration, surface);
    for (std::size_t i = 0; i < result.powers.size(); ++i) {
        if (result.powers[i].predicted_gain_db) {
            *result.powers[i].predicted_gain_db += to_db(aimed[i] / fine_powers[i]);
        }
    }
    *result.predicted_gain_db +=
        to_db(objective.score(aimed) / objective.score(fine_powers));
    result.over_best_row_db = to_db(objective.score(aimed) / objective.score(row_powers));
}

} // namespace gr::irs
