// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/aligned_search.h"

#include "base/format.h"


#include <set>
#include <utility>

namespace gr::irs {
namespace {

//! The strongest of fewer readings is no measure of what a channel can give.
constexpr std::uint64_t least_ticks_for_markers = 16;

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

//! The values of the markers among `readings`. The instrument's limit would not serve for
//! later ones: a strong reading that went stale passes for a marker too, and the beam
//! will be stronger still.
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

bool was_read(const model::Aligner::Aligned& aligned)
{
    return !std::all_of(aligned.powers.begin(), aligned.powers.end(), [](double power) {
        return std::isnan(power);
    });
}

} // namespace

AlignedSearch::AlignedSearch(const Task& task,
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
        if (auto aligned = align(log.with_gaps(0, log.size()).configuration(t), powers);
            aligned && was_read(*aligned)) {
            earlier.push_back(*std::move(aligned));
        }
    }

    if (log.size() > 0) {
        d_probe = log.with_gaps(0, log.size()).configuration(log.size() - 1);
        d_repeats_due = readings_to_centre(log, lag);
    }

    // The last probes must be set early enough for their readings to arrive.
    const auto delay = static_cast<std::uint64_t>(lag.delay);
    SearchSettings settings = task.settings;
    const std::uint64_t left =
        settings.probes - std::min(settings.probes, log.size() + d_repeats_due + delay);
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
                log.origins()[0] == Origin::random ? Origin::random : Origin::unknown);
    }
}

bool AlignedSearch::is_satisfied() const
{
    return d_task.settings.target_loss_db > 0 && d_search->done();
}

Configuration AlignedSearch::next()
{
    if (d_repeats_due == 0) {
        // With nothing to ask, it keeps the surface as it is while the readings arrive.
        std::optional<Configuration> probe = d_search->ask_now();

        d_repeats_due = probe ? d_hold : 1;
        d_probe = probe ? *std::move(probe) : d_probe;
        d_probe.resize(d_task.surface.elements());
    }
    --d_repeats_due;
    return d_probe;
}

void AlignedSearch::tell(const Observation& observation)
{
    const auto aligned = align(observation.configuration, observation.powers);
    if (aligned && was_read(*aligned)) {
        pass_on(*aligned, observation.time_s, Origin::unknown);
    } else if (aligned) {
        SearchInternals::give_up_probe(*d_search);
    }
}

const Track* AlignedSearch::track()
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

Result AlignedSearch::best()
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
            "{} readings were markers for \"no reading\", and were left out", d_marked));
    }
    if (result.verdict == Verdict::undecided && result.next_probes > 0 && d_hold > 1) {
        result.reason = fmt::format("the instrument is too slow for the budget: its "
                                    "readings give only {} probes, and {}",
                                    result.probes,
                                    result.reason);
    }
    return result;
}

// A marker must not enter the filter that is undone. One that is new shows by its size.
std::optional<model::Aligner::Aligned> AlignedSearch::align(const Configuration& probe,
                                                            std::vector<double> powers)
{
    ++d_ticks;
    for (std::size_t i = 0; i < powers.size(); ++i) {
        if (std::count(d_markers[i].begin(), d_markers[i].end(), powers[i]) > 0 ||
            (d_ticks > least_ticks_for_markers &&
             powers[i] > model::impossible_ratio(d_task.surface) * d_strongest[i] &&
             d_strongest[i] > 0)) {
            powers[i] = NAN;
            ++d_marked;
        }
        d_strongest[i] = std::fmax(d_strongest[i], powers[i]);
    }
    return d_aligner.add(probe, powers);
}

void AlignedSearch::pass_on(const model::Aligner::Aligned& aligned,
                            double time_s,
                            Origin origin)
{
    if (d_indices.empty() || index_of(d_passed) != aligned.index) {
        d_indices.emplace_back(d_passed, aligned.index);
    }
    ++d_passed;
    SearchInternals::tell(
        *d_search, aligned.configuration, aligned.powers, time_s, origin);
}

std::uint64_t AlignedSearch::index_of(std::uint64_t number) const
{
    const auto& [from, index] = *std::prev(std::upper_bound(
        d_indices.begin(), d_indices.end(), std::pair(number, UINT64_MAX)));
    return index + (number - from) * d_hold;
}

} // namespace gr::irs
