// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/link_watch.h"
#include "base/checks.h"
#include "base/units.h"
#include "search/tracking/aiming.h"
#include "search/tracking/beam_hunt.h"

namespace gr::irs {
namespace {

//! Each probe that is on its way makes the beam answer one probe later.
constexpr std::uint64_t most_lookahead = 8;
//! While it aims again, every so many probes ask whether the old beam is back.
constexpr std::uint64_t old_beam_every = 8;
//! The belief is set aside so often, to go back to after a loss.
constexpr std::uint64_t keep_every = 8;
constexpr std::size_t most_events = 1000;

/*!
 * Aims, follows, tests the beam when the power falls, and aims again if it is lost.
 *
 * What it believes depends only on what it is told, never on what it asked, so readings
 * may come late and a log can be played back.
 */
class Tracking : public Method
{
public:
    explicit Tracking(const Task& task)
        : d_task(task), d_aiming(std::in_place, task.settings, 0, false)
    {
    }

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& /*fixed*/) override
    {
        const std::uint64_t on_their_way = index - d_told;
        if (d_aiming && !is_old_beam(index) && !is_hunted(index)) {
            auto probe = d_aiming->ask(false);
            if (probe || on_their_way > 0) {
                return probe;
            }
        } else if (on_their_way > std::min(d_task.settings.lookahead, most_lookahead)) {
            return std::nullopt;
        }
        return at_once(index);
    }

    std::optional<Configuration> ask_now(std::uint64_t index,
                                         FixedProbes& /*fixed*/) override
    {
        return at_once(index);
    }

    void tell(const Observation& observation) override
    {
        ++d_told;
        if (d_aiming) {
            aim(observation);
        } else if (d_testing) {
            test(observation);
        } else {
            follow(observation);
        }
        const Objective::Rank rank = d_task.objective->rank(observation.powers);
        const bool marker =
            d_watch && rank.score > model::impossible_ratio(d_task.surface) *
                                        from_db(d_watch->usual_db());
        if (d_strongest.configuration.empty() || (rank > d_strongest_rank && !marker)) {
            d_strongest = { d_told - 1, observation.configuration, rank.score };
            d_strongest_rank = rank;
        }
    }

    Result best() override
    {
        Result result = d_follower ? d_aimed : d_aiming->best().value();
        if (d_follower) {
            d_follower->describe(result);
            result.mean_power = d_watch->mean_power();
            result.reason.clear();
        }
        if (d_follower && d_aiming) {
            withdraw_beam(result, "the beam was lost, and no new one is found yet");
        } else if (!result.effect) {
            withdraw_beam(result, "there is no beam to follow yet; " + result.reason);
        }
        // The aim's rows are a part of the log, and its expectations are out of date.
        result.best_row = d_strongest;
        result.over_best_row_db = result.expected_loss_db = std::nullopt;
        result.next_probes = 0;
        result.track = d_track;
        return result;
    }

    const Track* track() const override { return &d_track; }

private:
    bool is_old_beam(std::uint64_t index) const
    {
        return d_follower && index % old_beam_every == 0;
    }

    bool is_hunted(std::uint64_t index) const { return d_hunt && d_hunt->wants(index); }

    Configuration at_once(std::uint64_t index)
    {
        if (is_hunted(index)) {
            return d_hunt->probe(index);
        }
        if (d_aiming ? is_old_beam(index) : d_testing && index % 2 == 0) {
            return d_follower->beam();
        }
        if (!d_aiming && !d_testing) {
            return d_follower->probe(index, index - d_told + 1);
        }
        auto probe = d_aiming ? d_aiming->ask(true) : std::nullopt;
        return probe ? *std::move(probe)
                     : random_configuration(
                           d_task.surface,
                           Random(d_task.settings.seed, Purpose::guess, index));
    }

    void aim(const Observation& observation)
    {
        if (d_hunt && d_hunt->take(observation)) {
            d_follower.emplace(d_hunt->follower()).resume();
            d_watch->start_from(observation.powers);
            found_beam();
        } else if (d_follower && observation.configuration == d_follower->beam()) {
            d_watch->take(observation.powers);
            if (d_watch->back()) {
                d_follower->resume();
                found_beam();
            }
        } else if (auto aimed =
                       d_aiming->tell(observation.configuration, observation.powers)) {
            d_aimed = *std::move(aimed);
            d_follower.emplace(d_task, d_aimed);
            d_last_good.emplace(*d_follower);
            d_watch.emplace(d_follower->objective(), d_aimed);
            found_beam();
        }
    }

    void follow(const Observation& observation)
    {
        if (d_follower->is_near(observation.configuration) &&
            d_watch->take(observation.powers)) {
            d_follower->update(observation);
        } else {
            d_follower->pass();
        }
        if (d_watch->back() && d_told % keep_every == 0) {
            d_last_good.emplace(*d_follower);
        }
        if (d_watch->fallen()) {
            d_testing = true;
            d_watch->begin_test();
        }
    }

    void test(const Observation& observation)
    {
        if (d_follower->is_near(observation.configuration)) {
            d_watch->take(observation.powers);
        } else {
            d_watch->take_random(observation.powers);
        }
        d_follower->pass();
        if (!d_watch->back() && !d_watch->test_is_over()) {
            return;
        }
        d_testing = false;
        d_follower->resume();
        if (d_watch->back()) {
            return;
        }
        const LinkWatch::Finding finding = d_watch->end_test();
        if (finding == LinkWatch::Finding::holds) {
            note("level");
        } else if (finding == LinkWatch::Finding::lost) {
            d_aiming.emplace(d_task.settings, ++d_track.losses, !d_aimed.waves.empty());
            d_track.following = false;
            // The readings since the fall have only misled the belief.
            if (d_follower.emplace(*d_last_good).can_scan()) {
                d_hunt.emplace(
                    *d_follower, d_watch->usual_db(), to_db(d_watch->mean_power()));
            }
            note("lost");
        }
    }

    void found_beam()
    {
        d_aiming.reset();
        d_hunt.reset();
        d_strongest = {};
        d_track.following = true;
        note(d_track.began == 0 ? "began" : "recovered");
        d_track.began = d_track.began == 0 ? d_told : d_track.began;
    }

    void note(const char* kind)
    {
        if (d_track.events.size() == most_events) {
            d_track.events.erase(d_track.events.begin());
        }
        d_track.events.push_back({ d_told, kind });
    }

    const Task& d_task;
    std::uint64_t d_told = 0;
    std::optional<Aiming> d_aiming; //!< while there is no beam
    bool d_testing = false;
    // From the first beam on.
    Result d_aimed;
    std::optional<Follower> d_follower;
    std::optional<Follower> d_last_good; //!< as it was while the link was strong
    std::optional<LinkWatch> d_watch;
    std::optional<BeamHunt> d_hunt; //!< beside a new aim
    Track d_track;
    BestRow d_strongest; //!< since the beam was last found
    Objective::Rank d_strongest_rank;
};

} // namespace

std::unique_ptr<Method> make_tracking(const Task& task)
{
    if (!method_of(task.settings).fits) {
        refuse("{} fits no model, so it cannot track; use adaptive",
               task.settings.method);
    }
    if (task.objective->nulls_any()) {
        refuse("a null cannot be tracked: every probe near it would fill it");
    }
    return std::make_unique<Tracking>(task);
}

} // namespace gr::irs
