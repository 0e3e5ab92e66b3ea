// SPDX-License-Identifier: GPL-3.0-or-later

// A method behind an instrument that may lag. While that is taken to be prompt, every
// call goes straight through. Otherwise a search of its own gets the aligned
// observations.

#include "assess/thresholds.h"
#include "model/lag.h"
#include "search/lag_test.h"

#include <fmt/core.h>

#include <set>
#include <utility>

namespace gr::irs {
namespace {

//! The most of a log that is kept to be aligned afterwards.
constexpr std::size_t most_bytes = 32 << 20;

std::string describe(const Lag& lag, int hold)
{
    std::string text = "the readings lag, which is allowed for: they are";
    const char* joint = " ";
    const auto add = [&](bool applies, const std::string& words) {
        text += applies ? std::exchange(joint, ", ") + words : "";
    };
    add(lag.delay > 0, fmt::format("{:.2g} late", lag.delay));
    add(lag.weight < 1,
        fmt::format("smoothed in {} with {:.0f} % new",
                    lag.in_db ? "dB" : "power",
                    100 * lag.weight));
    add(lag.renewal > 1, fmt::format("renewed once in {}", lag.renewal));
    return text + (hold > 1 ? fmt::format("; a probe takes {} readings", hold) : "");
}

//! An instrument that lags is taken to round until its readings say otherwise.
bool seems_whole_db(const model::Observations& log)
{
    return log.size() == 0 || model::are_whole_db(log.with_gaps(0, log.size()));
}

//! Their very values, and no limit: a strong reading that went stale passes for a marker
//! too, and the beam will be stronger still.
std::vector<double> markers_in(const LogView& readings)
{
    model::Instrument instrument;
    instrument.find_markers(readings);
    std::set<double> values;
    std::copy_if(readings.powers,
                 readings.powers + readings.size,
                 std::inserter(values, values.end()),
                 [&](double reading) { return instrument.is_marker(reading); });
    return { values.begin(), values.end() };
}

//! For how many readings the log's last probe must stay, so that each later one is
//! sampled in the middle of its time. Seldom renewals hide a delay to within a reading or
//! so, and that then does not matter.
int readings_to_centre(const model::Observations& log, const Lag& lag)
{
    const LogView rows = log.with_gaps(0, log.size());
    std::vector<int> changes(lag.renewal);
    for (std::size_t t = 1; t < rows.size; ++t) {
        changes[t % lag.renewal] += rows.powers[t] != rows.powers[t - 1] ? 1 : 0;
    }
    const long phase = std::max_element(changes.begin(), changes.end()) - changes.begin();
    const long first = phase - static_cast<long>(lag.delay) - (lag.renewal - 1) / 2;
    const long ahead = (first - static_cast<long>(rows.size)) % lag.renewal;
    return static_cast<int>((ahead + lag.renewal) % lag.renewal);
}

//! A search on the aligned observations, which holds each of its probes as long as pays.
class AlignedSearch
{
public:
    //! It starts with the observations of `log`. A `codebook` is measured from where they
    //! end.
    AlignedSearch(const Task& task,
                  const Lag& lag,
                  const model::Observations& log,
                  const std::vector<Configuration>& codebook)
        : d_task(task),
          d_lag(lag),
          d_hold(model::best_hold(lag, seems_whole_db(log))),
          d_aligner(lag, d_hold),
          d_markers(task.objective->powers()),
          d_strongest(d_markers.size())
    {
        for (std::size_t i = 0; i < log.powers(); ++i) {
            d_markers[i] = markers_in(log.with_gaps(i, log.size()));
        }
        std::vector<model::Aligner::Aligned> earlier;
        std::vector<double> powers(log.powers());
        for (std::size_t t = 0; t < log.size(); ++t) {
            for (std::size_t i = 0; i < powers.size(); ++i) {
                powers[i] = log.with_gaps(i, log.size()).powers[t];
            }
            const LogView all = log.with_gaps(0, log.size());
            if (auto aligned = align({ all.probe(t), all.probe(t + 1) }, powers);
                aligned && was_read(*aligned)) {
                earlier.push_back(*std::move(aligned));
            }
        }

        if (log.size() > 0) {
            const LogView all = log.with_gaps(0, log.size());
            d_probe.assign(all.probe(all.size - 1), all.probe(all.size));
            d_repeats_due = readings_to_centre(log, lag);
        }

        // The last probes must be set early enough for their readings to arrive.
        const auto delay = static_cast<std::uint64_t>(lag.delay);
        SearchSettings settings = task.settings;
        const std::uint64_t left =
            settings.probes -
            std::min(settings.probes, log.size() + d_repeats_due + delay);
        settings.probes = std::max<std::uint64_t>(earlier.size() + left / d_hold, 1);
        settings.lookahead += (delay + d_hold - 1) / d_hold;
        settings.lag = Lag();
        settings.codebook = codebook;
        d_search.emplace(settings);
        if (seems_whole_db(log)) {
            SearchInternals::note_whole_db(*d_search);
        }
        if (!task.guesses) {
            SearchInternals::forbid_guesses(*d_search);
        }
        for (const model::Aligner::Aligned& aligned : earlier) {
            pass_on(aligned,
                    NAN,
                    log.origins()[0] == Origin::random ? Origin::random
                                                       : Origin::unknown);
        }
    }

    const Lag& lag() const { return d_lag; }
    bool has_observations() const { return d_passed > 0; }
    bool is_satisfied() const
    {
        return d_task.settings.target_loss_db > 0 && d_search->done();
    }

    Configuration next()
    {
        if (d_repeats_due == 0) {
            // With nothing to ask, it keeps the surface as it is while the readings
            // arrive.
            std::optional<Configuration> probe = d_search->ask_now();

            d_repeats_due = probe ? d_hold : 1;
            d_probe = probe ? *std::move(probe) : d_probe;
            d_probe.resize(d_task.surface.elements());
        }
        --d_repeats_due;
        return d_probe;
    }

    void tell(const Observation& observation)
    {
        const auto aligned = align(observation.configuration, observation.powers);
        if (aligned && was_read(*aligned)) {
            pass_on(*aligned, observation.time_s, Origin::unknown);
        } else if (aligned) {
            SearchInternals::give_up_probe(*d_search);
        }
    }

    //! Its events count the readings, as the caller does.
    const Track* track()
    {
        if (d_search->track() == nullptr) {
            return nullptr;
        }
        const auto in_readings = [&](std::uint64_t probes) {
            return probes == 0
                       ? 0
                       : index_of(probes - 1) + d_hold + static_cast<int>(d_lag.delay);
        };
        const Track& own = *d_search->track();
        if (!own.events.empty() &&
            own.events.back().probes !=
                std::exchange(d_last_event, own.events.back().probes)) {
            d_track = own;
            d_track.began = in_readings(own.began);
            for (Track::Event& event : d_track.events) {
                event.probes = in_readings(event.probes);
            }
        }
        return &d_track;
    }

    //! There must be observations. Its `lag` includes any further delay that they show.
    Result best()
    {
        Result result = SearchInternals::best_with_shift(*d_search);
        result.best_row.index = index_of(result.best_row.index);
        const double further = result.lag.delay * d_hold;
        result.lag = d_lag;
        result.lag.delay += further;
        result.next_probes *= d_hold;
        result.track = track() ? std::optional(d_track) : std::nullopt;
        result.warnings.push_back(describe(d_lag, d_hold));
        if (d_marked > 0) {
            result.warnings.push_back(fmt::format(
                "{} readings were markers for \"no reading\", and were left out",
                d_marked));
        }
        if (result.verdict == Verdict::undecided && result.next_probes > 0 &&
            d_hold > 1) {
            result.reason = fmt::format("the instrument is too slow for the budget: its "
                                        "readings give only {} probes, and {}",
                                        result.probes,
                                        result.reason);
        }
        return result;
    }

private:
    static bool was_read(const model::Aligner::Aligned& aligned)
    {
        return !std::all_of(aligned.powers.begin(),
                            aligned.powers.end(),
                            [](double power) { return std::isnan(power); });
    }

    //! A marker must not enter the filter that is undone. One that is new shows by its
    //! size.
    std::optional<model::Aligner::Aligned> align(const Configuration& probe,
                                                 std::vector<double> powers)
    {
        ++d_ticks;
        for (std::size_t i = 0; i < powers.size(); ++i) {
            if (std::count(d_markers[i].begin(), d_markers[i].end(), powers[i]) > 0 ||
                (d_ticks > LagTest::first / 2 &&
                 powers[i] > model::impossible_ratio(d_task.surface) * d_strongest[i] &&
                 d_strongest[i] > 0)) {
                powers[i] = NAN;
                ++d_marked;
            }
            d_strongest[i] = std::fmax(d_strongest[i], powers[i]);
        }
        return d_aligner.add(probe, powers);
    }

    void pass_on(const model::Aligner::Aligned& aligned, double time_s, Origin origin)
    {
        if (d_indices.empty() || index_of(d_passed) != aligned.index) {
            d_indices.emplace_back(d_passed, aligned.index);
        }
        ++d_passed;
        SearchInternals::tell(
            *d_search, aligned.configuration, aligned.powers, time_s, origin);
    }

    //! Among the readings, of the probe that was passed on with that number.
    std::uint64_t index_of(std::uint64_t number) const
    {
        const auto& [from, index] = *std::prev(std::upper_bound(
            d_indices.begin(), d_indices.end(), std::pair(number, UINT64_MAX)));
        return index + (number - from) * d_hold;
    }

    const Task& d_task;
    Lag d_lag;
    int d_hold;
    model::Aligner d_aligner;
    std::vector<std::vector<double>> d_markers; //!< by power, as is the next
    std::vector<double> d_strongest;
    std::uint64_t d_ticks = 0;
    std::uint64_t d_marked = 0;
    std::optional<Search> d_search;
    std::uint64_t d_passed = 0;
    std::vector<std::pair<std::uint64_t, std::uint64_t>>
        d_indices; //!< only where the pace broke
    Configuration d_probe;
    int d_repeats_due = 0;
    Track d_track;
    std::uint64_t d_last_event = 0;
};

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
    //! Of the lags that the repeats leave open, takes the one under which the channel's
    //! model finds a beam and predicts best, and more than it leaves. If none does, the
    //! first serves until the log has grown by a quarter, and for good once it has
    //! doubled.
    void choose()
    {
        Lag chosen = d_open[0];
        bool found = false;
        double to_beat = thresholds.least_explained_if_alike;
        for (std::size_t i = 0; i < d_open.size() && d_open.size() > 1; ++i) {
            const Result result = best_under(d_open[i]);
            if (const double explained = result.effect ? result.explained.value_or(0) : 0;
                explained > to_beat) {
                found = true;
                chosen = d_open[i];
                // The repeats favoured this one, so a later one must leave clearly less.
                to_beat = explained + (1 - explained) / (chosen.prompt() ? 2 : 4);
            }
        }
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
