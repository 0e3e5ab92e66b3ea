// SPDX-License-Identifier: GPL-3.0-or-later

// A method behind an instrument that may lag. While that is taken to be prompt, every
// call goes straight through. Otherwise a search of its own gets the aligned
// observations.

#include "assess/lag_verdict.h"
#include "search/aligned_search.h"
#include "search/lag_test.h"


#include <utility>

namespace gr::irs {
namespace {

//! The most of a log that is kept to be aligned afterwards.
constexpr std::size_t most_bytes = 32 << 20;

class Lagged : public Method
{
public:
    Lagged(const MethodEntry& entry, const Task& task)
        : d_task(task),
          d_prompt(make_method(entry, task)),
          d_test(task),
          d_log(task.surface)
    {
    }

    // Readings that are counted as ticks must be told in step with the probes.
    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& fixed) override
    {
        if (d_aligned || d_task.settings.lag ||
            (!d_test.is_off() && index >= LagTest::first)) {
            return index > d_told + d_task.settings.lookahead ? std::nullopt
                                                              : ask_now(index, fixed);
        }
        return d_prompt->ask(index, fixed);
    }

    std::optional<Configuration> ask_now(std::uint64_t index, FixedProbes& fixed) override
    {
        if (!d_aligned && d_task.settings.lag) {
            d_aligned.emplace(d_task, *d_task.settings.lag, d_log, fixed.codebook());
        }
        if (d_aligned) {
            return d_aligned->next();
        }
        std::optional<Configuration> probe = d_test.probe(index, d_told);
        return probe ? probe : d_prompt->ask_now(index, fixed);
    }

    void tell(const Observation& observation) override
    {
        ++d_told;
        if (d_aligned) {
            d_aligned->tell(observation);
            if (d_aligned->has_observations() && d_open.empty()) {
                return;
            }
        }
        d_prompt->tell(observation);
        // A search that tracks aligns nothing afterwards.
        const bool unwanted = d_task.settings.track && d_test.is_off() && d_open.empty();
        if (!d_task.settings.lag &&
            (d_told * observation.configuration.size() > most_bytes || unwanted)) {
            return;
        }
        d_log.add(observation);
        if (std::vector<Lag> possible = d_test.take(d_log, *d_prompt);
            !possible.empty()) {
            d_open = std::move(possible);
            d_test_end = d_next_choice = d_told;
        }
        if (!d_open.empty() && d_told == d_next_choice) {
            choose();
        }
    }

    bool satisfied() override
    {
        const bool testing = !d_test.is_off() && d_told > LagTest::first;
        return d_aligned ? d_aligned->is_satisfied()
                         : !testing && !d_task.settings.lag && d_prompt->satisfied();
    }

    Result best() override
    {
        const bool learns = !d_aligned && !d_task.settings.lag && d_log.size() == d_told;
        const Lag lag = d_aligned ? d_aligned->lag()
                        : learns  ? lag_in(d_log, *d_task.objective)
                                  : d_task.settings.lag.value_or(Lag());
        Result result = d_aligned ? best_of(*d_aligned) : best_under(lag);
        // Repeats cannot show a delay of whole holds, nor any if there are none. The
        // model can.
        if (learns && result.lag.delay != lag.delay && result.lag.delay >= 0) {
            if (Result later = best_under(result.lag); later.effect) {
                return later;
            }
        }
        result.lag = lag;
        return result;
    }

    Lag lag() const override { return d_aligned ? d_aligned->lag() : Lag(); }

    const Track* track() const override
    {
        return d_aligned ? d_aligned->track() : d_prompt->track();
    }

private:
    //! Lets the channel's model choose among the open lags. If it cannot, the first
    //! serves, and the model is asked again whenever the log has grown by a quarter,
    //! until it has doubled.
    void choose()
    {
        const auto result_under = [this](const Lag& lag) { return best_under(lag); };
        const std::optional<Lag> found =
            d_open.size() > 1 ? lag_by_model(d_open, result_under) : std::nullopt;
        Lag chosen = found.value_or(d_open[0]);
        if (found || d_told == d_test_end) {
            d_aligned.reset();
            // A probe that is sampled in the middle of its time is no blend of two.
            chosen.delay = chosen.renewal > 2 ? std::floor(chosen.delay) : chosen.delay;
            if (!chosen.prompt()) {
                d_aligned.emplace(d_task, chosen, d_log, std::vector<Configuration>());
            }
        }
        d_next_choice += d_told / 4;
        if (found || d_open.size() == 1 || d_next_choice > 2 * d_test_end) {
            d_open.clear();
        }
    }

    Result best_under(const Lag& lag)
    {
        if (lag.prompt()) {
            return d_prompt->best();
        }
        AlignedSearch search(d_task, lag, d_log, {});
        return best_of(search);
    }

    Result best_of(AlignedSearch& search)
    {
        if (search.has_observations()) {
            return search.best();
        }
        Result result = d_prompt->best();
        withdraw_beam(
            result,
            "the instrument is too slow for the budget: no probe has been read whole");
        return result;
    }

    const Task& d_task;
    std::unique_ptr<Method> d_prompt;
    LagTest d_test;
    model::Observations d_log;
    std::uint64_t d_told = 0;
    std::vector<Lag> d_open; //!< while it is not sure which to take
    std::uint64_t d_test_end = 0;
    std::uint64_t d_next_choice = 0;
    mutable std::optional<AlignedSearch> d_aligned;
};

} // namespace

std::unique_ptr<Method> make_lagged(const MethodEntry& entry, const Task& task)
{
    return std::make_unique<Lagged>(entry, task);
}

} // namespace gr::irs
