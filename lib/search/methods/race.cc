// SPDX-License-Identifier: GPL-3.0-or-later

// The method `race`, for configurations that have no structure to exploit, such as the
// numbers of a board's stored patterns. It measures each once, and then spends repeats on
// the leader and on whichever is likeliest to beat it. See docs/theory/methods.md.

#include "assess/race_end.h"
#include "base/checks.h"
#include "base/units.h"
#include "search/method.h"


#include <algorithm>
#include <deque>
#include <numeric>
#include <queue>
#include <utility>

namespace gr::irs {
namespace {

constexpr std::size_t min_round = 16;

template <typename Items>
void shuffle(Items& items, Random random)
{
    for (std::size_t size = items.size(); size > 1; --size) {
        std::swap(items[size - 1], items[random.below(size)]);
    }
}

//! A fit to the elements' states, which the measurements of stored patterns can feed.
Search make_guide(const SearchSettings& race)
{
    SearchSettings settings = {
        static_cast<int>(race.patterns[0].size()), 2, race.probes, "fit"
    };
    for (const Configuration& pattern : race.patterns) {
        for (const int state : pattern) {
            settings.levels = std::max(settings.levels, state + 1);
        }
    }
    const Surface surface(settings.elements, settings.levels);
    for (const Configuration& pattern : race.patterns) {
        surface.check(pattern);
    }
    return Search(settings);
}

class Race : public Method
{
public:
    explicit Race(const Task& task) : d_task(task)
    {
        if (!task.settings.patterns.empty()) {
            d_guide = make_guide(task.settings);
        }
    }

    std::optional<Configuration> ask(std::uint64_t index, FixedProbes& fixed) override
    {
        return d_round.empty() && index > d_standings.measurements()
                   ? std::nullopt
                   : ask_now(index, fixed);
    }

    std::optional<Configuration> ask_now(std::uint64_t index, FixedProbes& fixed) override
    {
        if (d_entrants.empty()) {
            enter(fixed);
        }
        if (d_round.empty()) {
            plan_round(index);
        }
        Configuration probe = std::move(d_round.front());
        d_round.pop_front();
        return probe;
    }

    void tell(const Observation& observation) override
    {
        const double power = d_task.objective->score(observation.powers);
        d_standings.add(observation.configuration, std::sqrt(power > 0 ? power : 0.0));
        // Judging takes a pass over all runners, so it is done once a round.
        if (d_standings.measurements() == d_round_end) {
            d_decided = untried_allowance() == 0 && race_is_settled(grounds());
        }
    }

    bool satisfied() override { return d_decided; }

    Result best() override
    {
        const Runner& winner = d_standings.leader();
        Result result = { winner.configuration };
        result.best_row = { winner.index,
                            winner.configuration,
                            winner.mean * winner.mean };
        result.mean_power = d_standings.mean_power();
        if (result.mean_power > 0 && winner.mean > 0) {
            result.predicted_gain_db =
                to_db(winner.mean * winner.mean / result.mean_power);
        }
        if (const std::size_t left = untried().size(); left > 0) {
            result.warnings.push_back(fmt::format(
                "{} of {} patterns were never tried{}",
                left,
                d_entrants.size(),
                d_guided ? "; a model of the codebook chose among them"
                         : ", and one of them may be better; give more probes"));
        }
        Grounds all = grounds();
        all.all_tried = untried().empty();
        return assess(all, std::move(result)).result;
    }

private:
    Grounds grounds() const
    {
        Grounds grounds = d_task.grounds();
        grounds.standings = &d_standings;
        return grounds;
    }

    //! Lists all that may run. Their order is random, so that a short search samples
    //! evenly.
    void enter(FixedProbes& fixed)
    {
        d_entrants = fixed.codebook();
        if (d_entrants.empty() && d_task.surface.elements() == 1) {
            for (int state = 0; state < d_task.surface.levels(); ++state) {
                d_entrants.push_back({ static_cast<std::uint8_t>(state) });
            }
        } else if (d_entrants.empty()) {
            std::generate_n(std::back_inserter(d_entrants), most_first_probes(), [&] {
                return fixed.next();
            });
        }
        if (d_guide && d_task.settings.patterns.size() != d_entrants.size()) {
            const std::size_t rows = std::exchange(d_entrants, {}).size();
            refuse("{} patterns, expected one for each of the codebook's {} rows",
                   d_task.settings.patterns.size(),
                   rows);
        }
        d_order.resize(d_entrants.size());
        std::iota(d_order.begin(), d_order.end(), 0);
        shuffle(d_order, Random(d_task.settings.seed, Purpose::method));
    }

    //! A quarter of the probes, or 200 if that is less, is kept for repeats.
    std::size_t most_first_probes() const
    {
        const std::uint64_t probes = d_task.settings.probes;
        return probes - std::min<std::uint64_t>(probes / 4, 200);
    }

    //! Indices of the entrants that were never measured, in the order of their turns.
    std::vector<std::size_t> untried() const
    {
        std::vector<std::size_t> rows;
        std::copy_if(
            d_order.begin(), d_order.end(), std::back_inserter(rows), [&](auto row) {
                return d_standings.find(d_entrants[row]) == nullptr;
            });
        return rows;
    }

    std::size_t untried_allowance() const
    {
        const std::size_t most = most_first_probes();
        return d_standings.runners().size() >= std::min(most, d_entrants.size())
                   ? 0
                   : std::min(most - d_standings.runners().size(), untried().size());
    }

    void plan_round(std::uint64_t index)
    {
        const std::size_t allowance =
            index > d_standings.measurements() ? 0 : untried_allowance();
        if (allowance > 0) {
            plan_first_probes(allowance);
        } else if (d_standings.runners().empty()) {
            d_round.push_back(
                d_entrants[d_order[index % std::min(d_order.size(), min_round)]]);
        } else {
            plan_repeats(index);
        }
        d_round_end = d_round_end > d_standings.measurements()
                          ? d_round_end
                          : d_standings.measurements() + d_round.size();
    }

    //! If not all can be tried, and the patterns are known, a fit says which are
    //! promising.
    void plan_first_probes(std::size_t count)
    {
        std::vector<std::size_t> rows = untried();
        if (d_guide && count < rows.size()) {
            count = std::min(count, std::max(min_round, most_first_probes() / 8));
            sort_by_promise(rows);
        }
        for (std::size_t i = 0; i < count; ++i) {
            d_round.push_back(d_entrants[rows[i]]);
        }
    }

    void sort_by_promise(std::vector<std::size_t>& rows)
    {
        const std::vector<Configuration>& patterns = d_task.settings.patterns;
        for (std::size_t row = 0; row < d_entrants.size(); ++row) {
            const Runner* runner = d_standings.find(d_entrants[row]);
            if (runner && runner->index >= d_guided_up_to) {
                d_guide->tell(patterns[row], runner->mean * runner->mean);
            }
        }
        d_guided_up_to = d_standings.measurements();
        if (rows.size() == d_entrants.size()) {
            return;
        }
        const Result fit = d_guide->best();
        if (!fit.effect || !fit.model) {
            return;
        }
        d_guided = true;
        std::vector<double> powers(d_entrants.size());
        for (const std::size_t row : rows) {
            powers[row] = predict(*fit.model, patterns[row]);
        }
        std::stable_sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
            return powers[a] > powers[b];
        });
    }

    void plan_repeats(std::uint64_t index)
    {
        const std::vector<Runner>& runners = d_standings.runners();
        const Runner& ahead = d_standings.leader();
        // A rival's lead to make up, its measurements with those planned, and itself.
        using Rival = std::tuple<double, double, std::size_t>;
        std::priority_queue<Rival, std::vector<Rival>, std::greater<>> rivals;
        for (std::size_t i = 0; i < runners.size(); ++i) {
            if (const Runner& runner = runners[i]; &runner != &ahead) {
                rivals.emplace(
                    lead_of(ahead, runner.mean, runner.count()), runner.count(), i);
            }
        }
        const Runner& weakest = d_standings.weakest();
        const bool clear = race_shows_effect(grounds());
        for (std::size_t slot = 0; slot < std::max(min_round, runners.size() / 32);
             ++slot) {
            // The leader is one side of every comparison, so it gets one probe in four.
            if (slot % 4 == 0 || rivals.empty()) {
                d_round.push_back(ahead.configuration);
            } else if (slot % 4 == 1 && slot < 100 && !clear) {
                d_round.push_back(weakest.configuration);
            } else {
                const auto [unused, count, i] = rivals.top();
                rivals.pop();
                d_round.push_back(runners[i].configuration);
                rivals.emplace(lead_of(ahead, runners[i].mean, count + 1), count + 1, i);
            }
        }
        // In a fixed order, a drifting level would always favour the same side of a duel.
        shuffle(d_round, Random(d_task.settings.seed, Purpose::method, index + 1));
    }

    const Task& d_task;
    std::vector<Configuration> d_entrants; //!< all that may run
    std::vector<std::size_t> d_order;      //!< in which its rows are tried
    std::optional<Search> d_guide;
    std::uint64_t d_guided_up_to = 0; //!< measurements that it has seen
    bool d_guided = false;

    Standings d_standings;
    std::deque<Configuration> d_round; //!< planned, and not yet handed out
    std::uint64_t d_round_end = 0;
    bool d_decided = false;
};

} // namespace

std::unique_ptr<Method> make_race(const Task& task)
{
    return std::make_unique<Race>(task);
}

} // namespace gr::irs
