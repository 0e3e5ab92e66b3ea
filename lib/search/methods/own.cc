// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/mean_powers.h"
#include "base/checks.h"
#include "search/method.h"

#include <gnuradio/irs/interruption.h>
#include <gnuradio/irs/own_method.h>

#include <algorithm>
#include <deque>

namespace gr::irs {
namespace {

//! With those of the alternation, their mean is good to 0.9 dB even with no direct path.
constexpr std::uint64_t reference_probes = 20;
constexpr std::uint64_t check_probes = reference_probes + 2 * Alternation::pairs;

//! A user's method. Nothing is known of how it picks its probes, so they prove nothing.
//! Its answer is measured afterwards, in turn with random configurations.
class Own : public Method
{
public:
    explicit Own(const Task& task)
        : d_task(task),
          d_method(guarded("could not be made", [&] { return made_for(task.settings); })),
          d_all(task.objective->powers()),
          d_random(d_all)
    {
    }

    std::uint64_t extra_probes() const override { return check_probes; }

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& fixed) override
    {
        if (!d_answer) {
            const bool within_budget = index < d_task.settings.probes;
            if (within_budget && d_waiting.empty() && d_told >= index) {
                fetch_probes();
            }
            if (within_budget && !d_waiting.empty()) {
                Configuration probe = std::move(d_waiting.front());
                d_waiting.pop_front();
                return probe;
            }
            if (d_told < index) {
                return std::nullopt;
            }
            begin_check();
        }
        const std::uint64_t step = index - d_check_from;
        if (step >= check_probes) {
            return std::nullopt;
        }
        return step >= reference_probes && step % 2 == 0 ? *d_answer : fixed.next();
    }

    void tell(const Observation& observation) override
    {
        if (!d_answer && d_told >= d_task.settings.probes) {
            begin_check();
        }
        const Objective::Rank rank = d_task.objective->rank(observation.powers);
        if (d_answer) {
            add_to_check(observation, rank);
        } else {
            guarded("failed in tell()", [&] {
                d_method.tell(observation.configuration, observation.powers);
            });
        }
        if (d_told == 0 || rank > d_best_rank) {
            d_best_rank = rank;
            d_best_row = { d_told, observation.configuration, rank.score };
        }
        d_all.add(observation.powers);
        ++d_told;
    }

    bool satisfied() override
    {
        return d_answer && d_told >= d_check_from + check_probes;
    }

    Result best() override
    {
        Result result = { d_answer ? *d_answer : answer() };
        result.best_row = d_best_row;
        // The check is one test of the objective's score, however many powers make that.
        const SearchSettings one_power = { d_task.settings.elements,
                                           d_task.settings.levels };
        const Objective score(one_power);
        Grounds grounds = { one_power, score };
        grounds.alternation = &d_test;
        result = assess(grounds, std::move(result)).result;
        if (!result.effect) {
            result.next_probes = 0;
            result.reason = fmt::format(
                satisfied()
                    ? "the answer of {} did not clearly beat random configurations"
                    : "the answer of {} has not been measured yet",
                d_task.settings.method);
        }
        add_means(result);
        return result;
    }

private:
    static OwnMethod made_for(SearchSettings settings)
    {
        const auto make = settings.own_methods.at(settings.method);
        settings.own_methods.clear();
        settings.method = "rms";
        return make(settings);
    }

    //! Whatever the user's code throws is a failure of the run, and no bad input to it.
    template <typename Call>
    std::invoke_result_t<Call> guarded(const char* what, const Call& call) const
    {
        try {
            return call();
        } catch (const Interrupted&) {
            throw;
        } catch (const std::exception& error) {
            fail("the method {} {}: {}", d_task.settings.method, what, error.what());
        } catch (...) {
            fail("the method {} {}", d_task.settings.method, what);
        }
    }

    void fetch_probes()
    {
        guarded("failed in ask()", [&] {
            const std::vector<Configuration> probes = d_method.ask();
            for (const Configuration& probe : probes) {
                d_task.surface.check(probe);
            }
            d_waiting.assign(probes.begin(), probes.end());
        });
    }

    Configuration answer()
    {
        return guarded("failed in best()", [&] {
            Configuration configuration = d_method.best();
            d_task.surface.check(configuration);
            return configuration;
        });
    }

    void begin_check()
    {
        d_answer = answer();
        d_check_from = d_told;
    }

    void add_to_check(const Observation& observation, const Objective::Rank& rank)
    {
        const bool reference = d_told < d_check_from + reference_probes;
        const bool is_answer = !reference && observation.configuration == *d_answer;
        if (!is_answer) {
            d_random.add(observation.powers);
        }
        // A small surface's random probe may be the answer again.
        Series& side = is_answer ? d_test.answers : d_test.randoms;
        if (!reference && side.size() < Alternation::pairs) {
            // An answer may have silenced the receiver that gave no reading.
            side.push_back(is_answer && !d_task.objective->is_whole(rank) ? 0.0
                                                                          : rank.score);
        }
    }

    //! Until random probes are measured, those of the method stand in.
    void add_means(Result& result) const
    {
        const SearchSettings& settings = d_task.settings;
        const Objective& objective = *d_task.objective;
        const Series means = d_random.means_or(d_all);
        for (std::size_t i = 0; i < objective.powers(); ++i) {
            if (!objective.single()) {
                result.objective = settings.objective;
                result.powers.push_back({ static_cast<int>(i / settings.bands),
                                          static_cast<int>(i % settings.bands),
                                          objective.nulls(i),
                                          d_all.count(i),
                                          result.effect && objective.counts(i),
                                          means[i] });
            }
        }
        result.mean_power = objective.score(means);
    }

    const Task& d_task;
    OwnMethod d_method;
    std::deque<Configuration> d_waiting; //!< asked for, and not yet handed out
    std::uint64_t d_told = 0;
    std::optional<Configuration> d_answer; //!< once the method has ended
    std::uint64_t d_check_from = 0;
    Alternation d_test;
    MeanPowers d_all;
    MeanPowers d_random;
    BestRow d_best_row;
    Objective::Rank d_best_rank = {};
};

} // namespace

std::unique_ptr<Method> make_own(const Task& task)
{
    if (task.settings.lag && !task.settings.lag->prompt()) {
        refuse("{} is told the readings as they come, so it takes no lag; wait for the "
               "instrument with a longer settling time",
               task.settings.method);
    }
    return std::make_unique<Own>(task);
}

} // namespace gr::irs
