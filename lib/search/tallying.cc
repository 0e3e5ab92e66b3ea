// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tallying.h"

#include <utility>

namespace gr::irs {
namespace {

//! Each element takes the state that `csm` gives it for most of the served powers.
Configuration majority_vote(const Task& task, const std::vector<Tally>& tallies)
{
    Configuration configuration;
    std::vector<int> votes;
    for (int n = 0; n < task.surface.elements(); ++n) {
        votes.assign(task.surface.levels(), 0);
        int winner = 0;
        // Of equals the first to get there wins, and the voters take turns at going
        // first.
        for (std::size_t turn = 0; turn < tallies.size(); ++turn) {
            const std::size_t i = (n + turn) % tallies.size();
            if (task.objective->serves(i) && tallies[i].size() > 0) {
                const int state = tallies[i].strongest_state(n);
                winner = ++votes[state] > votes[winner] ? state : winner;
            }
        }
        configuration.push_back(winner);
    }
    return configuration;
}


//! A tally's sums test an answer only if the probes are random. So of probes that are not
//! its own it keeps the last, for a model to judge by, in bounded memory.
class Record
{
public:
    explicit Record(const Surface& surface)
        : d_room(std::clamp((2 << 20) / surface.elements(), 64, 2048)), d_rows(surface)
    {
    }

    const model::Observations& rows() const { return d_rows; }
    std::uint64_t index_of(std::size_t row) const { return d_indices[row]; }

    //! When it is full the older half goes, but for the strongest few.
    void
    add(const Observation& observation, std::uint64_t index, const Objective& objective)
    {
        d_rows.add(observation);
        d_indices.push_back(index);
        d_ranks.push_back(objective.rank(observation.powers));
        if (d_rows.size() <= d_room) {
            return;
        }
        std::vector<Objective::Rank> older(d_ranks.begin(), d_ranks.begin() + d_room / 2);
        std::nth_element(
            older.begin(), older.begin() + d_room / 16, older.end(), std::greater());
        std::vector<std::size_t> kept;
        for (std::size_t t = 0; t < d_ranks.size(); ++t) {
            if (t >= d_room / 2 || d_ranks[t] > older[d_room / 16]) {
                d_indices[kept.size()] = d_indices[t];
                d_ranks[kept.size()] = d_ranks[t];
                kept.push_back(t);
            }
        }
        d_rows.keep(kept);
        d_indices.resize(kept.size());
        d_ranks.resize(kept.size());
    }

private:
    std::size_t d_room;
    model::Observations d_rows;
    std::vector<std::uint64_t> d_indices;
    std::vector<Objective::Rank> d_ranks;
};

class Tallying : public Method
{
public:
    Tallying(const MethodEntry& entry, const Task& task, Pooling pooling)
        : d_entry(entry),
          d_task(task),
          d_pooling(pooling),
          d_scores(task.surface),
          d_record(task.surface)
    {
        if (!task.objective->single()) {
            model::check_memory(task.surface, 0, task.objective->powers() / 4);
            d_each.assign(task.objective->powers(), d_scores);
        }
    }

    void tell(const Observation& observation) override
    {
        const Objective& objective = *d_task.objective;
        if (observation.origin != Origin::random) {
            d_record.add(observation, d_told, objective);
        }
        ++d_told;
        if (d_each.empty()) {
            d_scores.add(observation.configuration, observation.powers[0]);
            return;
        }
        // In the score, a power's mean so far stands in for a missed reading.
        std::vector<double> filled = observation.powers;
        for (std::size_t i = 0; i < filled.size(); ++i) {
            if (!std::isnan(filled[i])) {
                d_each[i].add(observation.configuration, filled[i]);
            } else if (d_each[i].size() > 0) {
                filled[i] = d_each[i].mean();
            }
        }
        d_scores.add(observation.configuration,
                     objective.rank(filled).score,
                     objective.rank(observation.powers).readings);
    }

    Result best() override { return best_by(d_entry); }

    Result best_by(const MethodEntry& entry) override
    {
        std::vector<Tally> tallies;
        for (const Tally& tally : d_each) {
            tallies.push_back(tally.settled());
        }
        const Tally scores = d_scores.settled();
        Result result;
        entry.pick(scores, result);
        if (tallies.empty()) {
            tallies.push_back(scores);
        } else if (d_pooling == Pooling::vote) {
            result.configuration = majority_vote(d_task, tallies);
        }

        Grounds grounds = d_task.grounds();
        grounds.scores = &scores;
        const model::Observations& rows = d_record.rows();
        if (rows.size() > 0) {
            grounds.design = design_of(rows, rows.size(), d_task.objective->first());
        }
        if (rows.size() == 0 || grounds.design.random) {
            grounds.tallies = &tallies;
            return assess(grounds, std::move(result)).result;
        }
        model::Believer believer({}, d_task.settings.receivers, d_task.settings.bands);
        model::Beliefs beliefs =
            believer.believe(rows, rows.size(), [&](const LogView& log) {
                return options_for(grounds.design, log, {});
            });
        beliefs.cross_validate();
        grounds.observations = &rows;
        grounds.size = rows.size();
        grounds.beliefs = &beliefs;
        result = assess(grounds, std::move(result)).result;
        result.best_row.index = d_record.index_of(result.best_row.index);
        return result;
    }

private:
    MethodEntry d_entry;
    const Task& d_task;
    Pooling d_pooling;
    Tally d_scores;
    std::vector<Tally> d_each; //!< by power, unless the objective is one power
    Record d_record;
    std::uint64_t d_told = 0;
};

} // namespace

std::unique_ptr<Method>
make_tallying(const MethodEntry& entry, const Task& task, Pooling pooling)
{
    return std::make_unique<Tallying>(entry, task, pooling);
}

} // namespace gr::irs
