// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"

#include "model/lag.h"
#include "model/response/choice.h"
#include "search/steerer.h"


#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! Enough for their mean to serve as the reference of the gain.
constexpr std::uint64_t least_unsteered = 32;


//! Local searches for the aim that probes are steered by.
constexpr int steering_starts = 12;

//! How often an answer from so many probes is measured. Two readings show each other's
//! outlier. A long run can spare more, which tell noise from the model's own errors.
std::uint64_t checks_after(std::uint64_t probes)
{
    return std::clamp<std::uint64_t>(probes / 128, 2, 5);
}

bool looks_for_waves(const Task& task) { return task.grid && task.settings.waves; }

std::uint64_t first_checkpoint(const Task& task)
{
    return looks_for_waves(task)
               ? least_unsteered / 2
               : least_unsteered - std::min(task.settings.lookahead, least_unsteered / 2);
}

//! `fit`, and `adaptive` if it steers. Every fit starts afresh from the first so many
//! measurements, so no answer depends on which were asked for before. Only a response
//! that it has found and steered by is carried on, as a further start.
class ModelFit : public Method
{
public:
    ModelFit(const Task& task, bool steers)
        : d_task(task),
          d_steers(steers),
          d_first_checkpoint(first_checkpoint(task)),
          d_observations(task.surface),
          d_believer(looks_for_waves(task) ? task.grid : std::nullopt,
                     task.settings.receivers,
                     task.settings.bands)
    {
        const Surface& surface = task.surface;
        const SearchSettings& settings = task.settings;
        model::check_memory(
            surface, settings.probes, task.objective->powers(), d_believer.scans());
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
        d_options.learns.states = settings.learn_states && surface.levels() > 2;
        d_options.chooses_response = true;
        if (task.grid) {
            d_options.neighbourhood = std::make_shared<model::Neighbourhood>(*task.grid);
        }
        d_options.clustered = task.objective->nulls_any();
    }

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& fixed) override
    {
        if (index < unsteered()) {
            return fixed.next();
        }
        const std::uint64_t size = planned_from(index);
        return size > d_observations.size() ? std::nullopt
                                            : std::optional(steer(index, size));
    }

    std::optional<Configuration> ask_now(std::uint64_t index, FixedProbes& fixed) override
    {
        if (auto probe = ask(index, fixed)) {
            return probe;
        }
        const std::uint64_t size = checkpoint_within(d_observations.size());
        return size == 0 ? fixed.next() : steer(index, size);
    }

    void tell(const Observation& observation) override
    {
        const std::size_t t = d_observations.size();
        if (t >= d_task.settings.probes) {
            model::check_memory(d_task.surface, t + 1, observation.powers.size());
        }
        d_observations.add(observation);
        if (t == 0) {
            d_own_log = d_steers && (observation.origin == Origin::random ||
                                     is_early_probe(observation.configuration));
        }
        if (!d_own_log) {
            return;
        }
        // Coins seldom fall the same way twice, so a resumed log shows its checks too.
        const LogView log = d_observations.with_gaps(0, t + 1);
        const bool again = t > unsteered() && log.same_probe(t - 1, t);
        d_observations.set_origin(t,
                                  again             ? Origin::repeat
                                  : t < unsteered() ? Origin::random
                                                    : Origin::steered);
        if (again) {
            d_observations.set_origin(t - 1, Origin::repeat);
        }
    }

    bool satisfied() override
    {
        if (d_task.settings.target_loss_db == 0 || d_satisfied) {
            return d_satisfied;
        }
        const std::uint64_t told = d_observations.size();
        if (const std::uint64_t size = checkpoint_within(told);
            !d_steers && size > d_fitted) {
            refit(size);
        }
        if (!d_claims.empty() && (!d_steers || ends_with_claim())) {
            d_satisfied = assessment_of(told).settled;
            d_claims.clear();
        }
        return d_satisfied;
    }

    Result best() override { return assessment_of(d_observations.size()).result; }

private:
    std::uint64_t unsteered() const
    {
        return d_steers ? d_first_checkpoint + d_task.settings.lookahead : UINT64_MAX;
    }

    //! A run's log starts with one of these, even if the very first was measured again.
    bool is_early_probe(const Configuration& configuration) const
    {
        FixedProbes early(d_task.surface, d_task.settings.seed, {});
        for (std::uint64_t i = 0; i < least_unsteered; ++i) {
            if (early.next() == configuration) {
                return true;
            }
        }
        return false;
    }

    //! The last so many probes measure the answer.
    std::uint64_t last_checks() const { return checks_after(d_task.settings.probes); }

    bool is_last_check(std::uint64_t index) const
    {
        const std::uint64_t probes = d_task.settings.probes;
        return index + last_checks() >= probes && probes > unsteered() + last_checks();
    }

    //! How many observations probe number `index` is chosen by.
    std::uint64_t planned_from(std::uint64_t index) const
    {
        const SearchSettings& settings = d_task.settings;
        return is_last_check(index) ? settings.probes - last_checks() - settings.lookahead
                                    : checkpoint_within(index - settings.lookahead);
    }

    Configuration steer(std::uint64_t index, std::uint64_t size)
    {
        if (is_last_check(index)) {
            if (!d_last_check) {
                d_last_check = assessment_of(size).result.configuration;
            }
            return *d_last_check;
        }
        refit(size);
        if (d_checks_due > 0 && !d_claims.empty()) {
            --d_checks_due;
            return d_claims.back();
        }
        return d_steerer->draw(index);
    }

    bool ends_with_claim() const
    {
        const LogView log = d_observations.with_gaps(0, d_observations.size());
        const std::size_t last = log.size - 1;
        return d_observations.origins().back() == Origin::repeat &&
               log.same_probe(last, log.size - d_claim_checks) &&
               std::count(d_claims.begin(), d_claims.end(), log.configuration(last)) > 0;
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

    Grounds grounds_of(std::size_t size,
                       const model::Beliefs& beliefs,
                       const Design& design) const
    {
        Grounds grounds = d_task.grounds();
        grounds.observations = &d_observations;
        grounds.size = size;
        grounds.beliefs = &beliefs;
        grounds.design = design;
        return grounds;
    }

    //! Of the first `size` observations. A check at their end is kept from the fit, so
    //! that it can test it.
    const Assessment& assessment_of(std::uint64_t size)
    {
        if (size == d_assessed) {
            return d_assessment;
        }
        const LogView log = d_observations.with_gaps(0, size);
        std::uint64_t fitted = size;
        while (size - fitted < last_checks() &&
               d_observations.origins()[fitted - 1] == Origin::repeat &&
               log.same_probe(fitted - 1, size - 1)) {
            --fitted;
        }
        if (fitted != d_beliefs.size) {
            d_design = design_of(d_observations, fitted, d_task.objective->first());
            d_beliefs = d_believer.believe(
                d_observations,
                fitted,
                [&](const LogView& rows) {
                    return options_for(d_design, rows, d_options);
                },
                steered_by(fitted));
            d_beliefs.cross_validate();
        }
        d_assessment = assess(grounds_of(size, d_beliefs, d_design));
        d_assessed = size;
        return d_assessment;
    }

    model::Beliefs rough_beliefs(std::uint64_t size,
                                 const Design& design,
                                 const std::vector<model::Belief>& earlier)
    {
        model::FitOptions options = d_options;
        options.tolerance *= 10;
        options.single_start = true;
        return d_believer.believe(
            d_observations,
            size,
            [&](const LogView& log) { return options_for(design, log, options); },
            earlier);
    }

    static void keep_if_found(const model::Beliefs& beliefs,
                              std::vector<model::Belief>& kept)
    {
        if (std::any_of(beliefs.each.begin(),
                        beliefs.each.end(),
                        std::mem_fn(&model::Belief::found_response))) {
            kept = beliefs.each;
        }
    }

    //! The last beliefs before `size` that found a response. Those of a log that was
    //! steered in an earlier run are made again, from parts of it.
    std::vector<model::Belief> steered_by(std::uint64_t size)
    {
        std::vector<model::Belief> kept = d_steered_by;
        const bool refits =
            d_own_log && d_fitted == 0 &&
            !model::parts_to_try(d_options, d_task.surface.levels()).empty();
        for (const std::uint64_t part : { size / 4, size / 2, 3 * size / 4 }) {
            if (refits && part > unsteered() + least_unsteered) {
                const Design design =
                    design_of(d_observations, part, d_task.objective->first());
                keep_if_found(rough_beliefs(part, design, kept), kept);
            }
        }
        return kept;
    }

    //! A rough fit to steer by. If it would let the search stop, and the assessment of a
    //! careful one agrees, that answer becomes a claim to be measured.
    void refit(std::uint64_t size)
    {
        if (size == d_fitted) {
            return;
        }

        const Design design = design_of(d_observations, size, d_task.objective->first());
        model::Beliefs beliefs = rough_beliefs(size, design, steered_by(size));
        if (d_steers) {
            keep_if_found(beliefs, d_steered_by);
        }

        const Aim aim(beliefs.each,
                      learned_part(*d_task.objective, d_observations, beliefs),
                      steering_starts);
        d_fitted = size;
        if (d_steers) {
            const LogView log = d_observations.with_gaps(d_task.objective->first(), size);
            d_steerer.emplace(
                d_task, beliefs, aim, d_task.was_whole_db || model::are_whole_db(log));
        }
        if (d_task.settings.target_loss_db == 0 || size < d_claim_expires ||
            !(left_to_learn_db(aim, beliefs) < d_task.settings.target_loss_db)) {
            return;
        }
        beliefs.cross_validate();
        Grounds grounds = grounds_of(size, beliefs, design);
        grounds.seeks_cause = false;
        if (assess(grounds).settled && assessment_of(size).settled) {
            d_claims.push_back(d_assessment.result.configuration);
            d_claim_checks = checks_after(size);
            d_checks_due = d_steers ? d_claim_checks : 0;
            d_claim_expires = size + d_task.settings.lookahead + d_claim_checks;
        }
    }

    const Task& d_task;
    bool d_steers;
    bool d_own_log = false; //!< it steers, and chose the probes that it is told
    std::uint64_t d_first_checkpoint;
    model::FitOptions d_options;
    model::Observations d_observations;

    model::Believer d_believer;
    std::uint64_t d_fitted = 0; //!< the checkpoint of `d_steerer`
    std::optional<Steerer> d_steerer;
    std::vector<model::Belief> d_steered_by;

    std::vector<Configuration> d_claims; //!< until one has been measured
    std::uint64_t d_claim_checks = 0;    //!< how often it is to be
    std::uint64_t d_checks_due = 0;
    std::uint64_t d_claim_expires = 0; //!< no other is made from fewer observations
    std::optional<Configuration> d_last_check;
    bool d_satisfied = false;

    // The last careful fit and the last assessment.
    Design d_design;
    model::Beliefs d_beliefs;
    std::uint64_t d_assessed = 0;
    Assessment d_assessment;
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
