// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "model/judge.h"
#include "search/aim.h"
#include "search/appraise.h"
#include "search/method.h"
#include "search/steering.h"
#include "search/wave_report.h"
#include "search/wave_steering.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! Enough for their mean to serve as the reference of the gain.
constexpr std::uint64_t least_unsteered = 32;

constexpr double large_loss_db = 3.0;

bool looks_for_waves(const Task& task) { return task.grid && task.settings.waves; }

std::uint64_t first_checkpoint(const Task& task)
{
    return looks_for_waves(task)
               ? least_unsteered / 2
               : least_unsteered - std::min(task.settings.lookahead, least_unsteered / 2);
}

//! `fit`, and `adaptive` if it steers. Every fit starts afresh from the first so many
//! measurements, so no answer depends on which were asked for before.
class ModelFit : public Method
{
public:
    ModelFit(const Task& task, bool steers)
        : d_task(task),
          d_steers(steers),
          d_first_checkpoint(first_checkpoint(task)),
          d_observations(task.surface)
    {
        const Surface& surface = task.surface;
        const SearchSettings& settings = task.settings;
        model::check_memory(surface, settings.probes);
        if (settings.learn_states && !settings.states.empty()) {
            refuse("the states are both given and to be learned; choose one");
        }
        const std::vector<Complex>& states = surface.states();
        if (std::all_of(states.begin(), states.end(), [&](Complex state) {
                return std::abs(state - states[0]) < 1e-6;
            })) {
            refuse(
                "the states' responses differ by less than 1e-6; scale them to about 1");
        }
        d_options.learn_states = settings.learn_states && surface.levels() > 2;
        if (looks_for_waves(task)) {
            d_wave_search.emplace(*task.grid);
        }
    }

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& fixed) override
    {
        if (index < unsteered()) {
            return fixed.next();
        }
        const std::uint64_t size = checkpoint_within(index - d_task.settings.lookahead);
        if (size > d_observations.size()) {
            return std::nullopt;
        }
        refit(size);
        const Random random(d_task.settings.seed, Purpose::probes, index);
        if (d_wave_steering && (!d_steering || index % 2 == 0)) {
            return d_wave_steering->draw(random);
        }
        return d_steering ? d_steering->draw(random)
                          : random_configuration(d_task.surface, random);
    }

    void tell(const Observation& observation) override
    {
        if (d_observations.size() >= d_task.settings.probes) {
            model::check_memory(d_task.surface, d_observations.size() + 1);
        }
        d_observations.add(observation);
    }

    bool satisfied() override
    {
        const std::uint64_t size = checkpoint_within(d_observations.size());
        if (d_task.settings.target_loss_db > 0 && size > d_judged) {
            refit(size);
        }
        return d_satisfied;
    }

    Proposal best() override
    {
        const model::LogView log = d_observations.view(0, d_observations.size());
        const model::FitOptions options = model::options_for(log, d_options);
        std::vector<model::Belief> beliefs = believe(log.size, options);
        const model::Judgement judgement = model::judge(log, beliefs[0], options);
        const Aim aim(beliefs, *d_task.objective);

        Result result;
        aim.describe(log, result);
        if (d_wave_search) {
            describe_waves(beliefs[0], d_wave_search->aperture(), result);
        }
        result.explained = judgement.explained;
        result.warnings.insert(
            result.warnings.end(), judgement.warnings.begin(), judgement.warnings.end());
        const double loss_db = judgement.credible ? to_db(aim.expected_loss()) : 0.0;
        if (loss_db > large_loss_db) {
            result.warnings.push_back(
                fmt::format("the configuration is probably {:.0f} dB short of the best "
                            "one; measure more probes",
                            loss_db));
        }
        const std::size_t count = std::min<std::uint64_t>(log.size, unsteered());
        result.mean_power = std::accumulate(log.powers, log.powers + count, 0.0) / count;
        Appraisal appraisal = appraise(result.configuration, log, beliefs[0], judgement);
        return { std::move(result), std::move(appraisal) };
    }

private:
    //! One belief for each power, from the first `size` observations.
    std::vector<model::Belief> believe(std::size_t size, const model::FitOptions& options)
    {
        std::vector<model::Belief> beliefs;
        const model::LogView log = d_observations.view(0, size);
        std::optional<model::WaveHint> hint;
        if (d_wave_search) {
            hint.emplace(
                model::WaveHint{ d_wave_search->aperture(), d_wave_search->find(log) });
        }
        beliefs.emplace_back(log, options, hint);
        return beliefs;
    }

    std::uint64_t unsteered() const
    {
        return d_steers ? d_first_checkpoint + d_task.settings.lookahead : UINT64_MAX;
    }

    //! The largest checkpoint up to `size`, or 0.
    std::uint64_t checkpoint_within(std::uint64_t size) const
    {
        std::uint64_t checkpoint = 0;
        for (std::uint64_t next = d_first_checkpoint; next <= size;
             next += std::max<std::uint64_t>(d_wave_search ? 2 : 8, next / 8)) {
            checkpoint = next;
        }
        return checkpoint;
    }

    void refit(std::uint64_t size)
    {
        if (size == d_fitted) {
            return;
        }
        model::FitOptions options = d_options;
        options.tolerance *= 10;
        options.single_start = true;
        std::vector<model::Belief> beliefs = believe(size, options);
        model::Belief& belief = beliefs[0];
        d_fitted = size;
        d_steering.reset();
        d_wave_steering.reset();
        if (d_steers && d_wave_search) {
            const model::Candidates& candidates =
                d_wave_search->find(d_observations.view(0, size));
            if (WaveSteering::is_wanted(candidates, size)) {
                d_wave_steering.emplace(
                    d_task.surface, d_wave_search->aperture(), candidates);
            }
        }
        if (d_steers && belief.informative() &&
            (!d_wave_steering || size >= WaveSteering::shared_from)) {
            d_steering.emplace(d_task.surface,
                               belief,
                               Random(d_task.settings.seed, Purpose::method, size));
        }
        if (d_task.settings.target_loss_db > 0 && size > d_judged) {
            d_judged = size;
            d_satisfied =
                belief.informative() &&
                to_db(Aim(beliefs, *d_task.objective).expected_loss()) <
                    d_task.settings.target_loss_db &&
                model::has_clear_effect(d_observations.view(0, size), belief, options);
        }
    }

    const Task& d_task;
    bool d_steers;
    std::uint64_t d_first_checkpoint;
    model::FitOptions d_options;
    model::Observations d_observations;
    std::optional<model::WaveSearch> d_wave_search;

    std::uint64_t d_fitted = 0; //!< the checkpoint of `d_steering`
    std::optional<Steering> d_steering;
    std::optional<WaveSteering> d_wave_steering;
    std::uint64_t d_judged = 0; //!< the checkpoint of `d_satisfied`
    bool d_satisfied = false;
};

} // namespace

std::unique_ptr<Method> make_fit(const Task& task)
{
    return std::make_unique<ModelFit>(task, false);
}

std::unique_ptr<Method> make_adaptive(const Task& task)
{
    return std::make_unique<ModelFit>(task, true);
}

} // namespace gr::irs
