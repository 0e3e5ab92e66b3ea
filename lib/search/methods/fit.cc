// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "model/judge.h"
#include "search/fitted_proposal.h"
#include "search/steerer.h"
#include "search/stop_rule.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! Enough for their mean to serve as the reference of the gain.
constexpr std::uint64_t least_unsteered = 32;

//! Local searches for the aim that probes are steered by.
constexpr int steering_starts = 12;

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
          d_observations(task.surface),
          d_believer(task)
    {
        const Surface& surface = task.surface;
        const SearchSettings& settings = task.settings;
        model::check_memory(surface, settings.probes, task.objective->powers());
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
        d_options.clustered = task.objective->nulls_any();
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
        return d_steerer->draw(index);
    }

    std::optional<Configuration> ask_now(std::uint64_t index, FixedProbes& fixed) override
    {
        if (auto probe = ask(index, fixed)) {
            return probe;
        }
        const std::uint64_t size = checkpoint_within(d_observations.size());
        if (size == 0) {
            return fixed.next();
        }
        refit(size);
        return d_steerer->draw(index);
    }

    void tell(const Observation& observation) override
    {
        if (d_observations.size() >= d_task.settings.probes) {
            model::check_memory(
                d_task.surface, d_observations.size() + 1, observation.powers.size());
        }
        d_observations.add(observation);
    }

    bool satisfied() override
    {
        const std::uint64_t size = checkpoint_within(d_observations.size());
        if (d_task.settings.target_loss_db > 0 && size > d_judged) {
            refit(size);
        }
        // The verdict's tests are stricter than the stop rule's, and a search must not
        // stop only to say that its probes were too few.
        if (d_satisfied && std::exchange(d_confirmed, d_judged) != d_judged) {
            d_final = { d_observations.size(), best() };
            d_satisfied =
                give_verdict(d_final->second, {}, d_task.surface.elements()).effect;
        }
        return d_satisfied;
    }

    Proposal best() override
    {
        if (d_final && d_final->first == d_observations.size()) {
            return d_final->second;
        }
        Beliefs beliefs = d_believer.believe(
            d_observations, d_observations.size(), [&](const model::LogView& log) {
                return model::options_for(log, d_options);
            });
        return propose(d_task,
                       d_observations,
                       std::move(beliefs),
                       d_believer.aperture(),
                       unsteered());
    }

private:
    std::uint64_t unsteered() const
    {
        return d_steers ? d_first_checkpoint + d_task.settings.lookahead : UINT64_MAX;
    }

    //! The largest checkpoint up to `size`, or 0.
    std::uint64_t checkpoint_within(std::uint64_t size) const
    {
        std::uint64_t checkpoint = 0;
        for (std::uint64_t next = d_first_checkpoint; next <= size;
             next += std::max<std::uint64_t>(looks_for_waves(d_task) ? 2 : 8, next / 8)) {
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
        Beliefs beliefs = d_believer.believe(
            d_observations, size, [&](const model::LogView&) { return options; });
        const Aim aim(beliefs.each,
                      learned_part(*d_task.objective, beliefs),
                      d_observations.with_gaps(0),
                      steering_starts);
        d_fitted = size;
        if (d_steers) {
            d_steerer.emplace(d_task, beliefs, aim, d_believer.aperture(), size);
        }
        if (d_task.settings.target_loss_db > 0 && size > d_judged) {
            d_judged = size;
            d_satisfied = may_stop(d_task, beliefs, aim, size);
        }
    }

    const Task& d_task;
    bool d_steers;
    std::uint64_t d_first_checkpoint;
    model::FitOptions d_options;
    model::Observations d_observations;
    Believer d_believer;

    std::uint64_t d_fitted = 0; //!< the checkpoint of `d_steerer`
    std::optional<Steerer> d_steerer;
    std::uint64_t d_judged = 0; //!< the checkpoint of `d_satisfied`
    bool d_satisfied = false;
    std::uint64_t d_confirmed = 0; //!< the last checkpoint at which the verdict was asked
    //! What best() gave then, and from how many observations.
    std::optional<std::pair<std::size_t, Proposal>> d_final;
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
