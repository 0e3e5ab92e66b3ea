// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/clock_map.h"

#include "base/random.h"
#include "base/units.h"
#include "timing/quantile.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::irs {
namespace {

constexpr std::size_t max_switches = 1024;
constexpr double rough_tolerance_s = 0.06;
constexpr const char* lost_or_late = "samples were lost, or the radio's delay changed";

// Flowgraphs and programs of release 1.1 pass the default guard along with their other
// settings, and rely on self-timing. So a guard of that value needs `self_timing`.
bool self_timed(const Timing& timing)
{
    return timing.self_timing.value_or(timing.guard_s == Timing().guard_s);
}

} // namespace

// The newest samples to arrive may still sit in an unfinished reading.
ClockMap::ClockMap(const Timing& timing, double reading_s, double history_s)
    : d_reading_s(reading_s),
      d_settle_s(timing.settle_s),
      d_history_s(history_s),
      d_least_tolerance_s(std::max(timing.guard_s / 5, 2e-4) + reading_s),
      d_usual_hold_s(timing.window_s + timing.settle_s + timing.guard_s),
      d_guarded{ 0.0, timing.guard_s + reading_s },
      d_state(self_timed(timing) ? State::searching : State::guarded),
      d_arrivals(d_least_tolerance_s, fine_tolerance_s()),
      d_delay(d_guarded),
      d_otherwise(d_guarded)
{
}

double ClockMap::host_s(std::int64_t ns) const
{
    return to_seconds(ns - d_host_origin_ns.value_or(0));
}

std::int64_t ClockMap::stream_ns(double stream_s) const
{
    return d_stream_origin_ns + to_ns(stream_s);
}

void ClockMap::arrived(const PowerHistory& history,
                       std::int64_t host_ns,
                       const Packets* packets)
{
    if (!d_host_origin_ns) {
        d_host_origin_ns = host_ns;
        d_stream_origin_ns = history.end_ns();
    }
    const double now_s = to_seconds(history.end_ns() - d_stream_origin_ns);
    d_arrivals.observe(now_s, host_s(host_ns));
    if (d_state != State::guarded) {
        judge_jitter(now_s);
        follow_floor();
        update(history, packets);
    }
}

void ClockMap::switched(std::int64_t earliest_ns,
                        std::int64_t latest_ns,
                        std::int64_t until_ns)
{
    if (d_state == State::guarded || !d_host_origin_ns) {
        return;
    }
    // The middle of a step lies in the first half of the settling time.
    const Switch next = { host_s(earliest_ns),
                          host_s(latest_ns) + d_settle_s / 2,
                          to_seconds(until_ns - earliest_ns) };
    if (!d_switches.empty() && d_state != State::searching &&
        next.earliest_s - d_switches.back().earliest_s >
            d_switches.back().held_s + fresh_s) {
        d_switches.clear();
        d_trace.reset();
    }
    d_switches.push_back(next);
    if (d_switches.size() > max_switches) {
        d_switches.pop_front();
    }
    ++d_switched;
    d_assumed_switches += d_state == State::assumed ? 1 : 0;

    constexpr std::size_t recent = 24;
    if (d_switches.size() >= (d_period_s == 0 ? 2 : recent)) {
        std::vector<double> periods_s;
        std::vector<double> gaps_s;
        for (auto one = d_switches.end() - std::min(recent, d_switches.size());
             one != d_switches.end();
             ++one) {
            periods_s.push_back(one->held_s);
            gaps_s.push_back(one->latest_s - one->earliest_s);
        }
        d_period_s =
            std::max(4 * d_reading_s, quantile(periods_s.begin(), periods_s.end(), 0.1));
        d_mean_period_s = std::max(
            d_period_s,
            std::accumulate(periods_s.begin(), periods_s.end(), 0.0) / periods_s.size());
        d_gap_s = quantile(gaps_s.begin(), gaps_s.end(), 0.4);
    }
}

// Well below a period, so that no loss which passes it can shift the steps by a whole
// probe.
double ClockMap::fine_tolerance_s() const { return 0.6 * d_usual_hold_s; }

// A stream that jitters by far more than that is rough. Its arrivals show only large
// losses, so the holds stay uneven, and the steps show the others.
bool ClockMap::rough() const
{
    return d_host_origin_ns && newest().end_s < d_rough_until_s;
}

void ClockMap::judge_jitter(double now_s)
{
    if (d_arrivals.knows_jitter() && d_arrivals.jitter_s() > 1.3 * fine_tolerance_s()) {
        // The probes that wait were held evenly, so their steps cannot vouch for them.
        if (!rough() && saw_steps()) {
            look_again(d_delay, d_delay, now_s);
        }
        d_rough_until_s = now_s + 1.0;
    }
    d_arrivals.limit_tolerance(
        std::max(fine_tolerance_s(), rough() ? rough_tolerance_s : 0.0));
}

// The steps pinned the stream's offset. If the floor under them is corrected, then so is
// the delay, which is the difference of the two.
void ClockMap::follow_floor()
{
    const Arrivals::Stretch* const anchored =
        d_anchor ? d_arrivals.find(d_anchor->stretch) : nullptr;
    if (anchored != nullptr && newest().end_s < d_anchor->expires_s) {
        const double floor_s = d_arrivals.floor_s(*anchored, d_anchor->stream_s);
        d_delay = d_delay.shifted(floor_s - std::exchange(d_anchor->floor_s, floor_s));
    }
    const double floor_s = d_arrivals.floor_s(newest(), newest().end_s);
    const double rise_s = floor_s - std::exchange(d_floor_s, floor_s);
    const std::uint64_t before = std::exchange(d_stretch, newest().number);
    if (before == d_stretch || !saw_steps()) {
        return;
    }
    // The floor rises if samples are lost, which leaves the delay as it was. It also
    // moves with the delay, if a buffer fills or empties. If a rise is taken back, what
    // holds depends on which floor the delay was pinned over.
    const bool taken_back = d_stretch < before;
    const double since_s = taken_back ? newest().end_s : newest().begin_s;
    if (taken_back ? anchored != nullptr : newest().rose) {
        look_again(d_delay, d_delay.shifted(rise_s), since_s);
    } else {
        look_again(d_delay.shifted(rise_s), d_delay, since_s);
        anchor_at(newest().end_s);
    }
}

void ClockMap::look_again(Interval expected, Interval otherwise, double since_s)
{
    d_delay = expected;
    d_otherwise = otherwise;
    d_valid_from_s = std::max(
        d_valid_from_s, since_s + d_arrivals.floor_s(newest(), since_s) - expected.low_s);
    // A window that may still count keeps its switch: a search with none would never end.
    while (!d_switches.empty() &&
           d_switches[0].latest_s + d_settle_s / 2 < d_valid_from_s - 1e-8) {
        d_switches.pop_front();
    }
    d_first_stretch = d_stretch;
    d_state = State::searching;
    d_repeats = 0;
    d_updated_s = -1e9;
}

bool ClockMap::looking() const
{
    return d_state == State::searching || d_state == State::assumed ||
           (d_state == State::carried && d_switches.size() < most_to_follow);
}

// A loss below the tolerance passes unseen by the arrivals, so windows close that much
// sooner. Fresh steps would show it, and they do not depend on the floor's jitter.
Interval ClockMap::margins() const
{
    const bool fresh =
        d_state == State::pinned && newest().end_s - d_pinned_at_s < fresh_s;
    if (fresh || d_state == State::searching) {
        return { d_delay.low_s - d_least_tolerance_s, d_delay.high_s };
    }
    const double tolerance_s = std::min(
        d_arrivals.tolerance_s(), std::max(fine_tolerance_s(), d_least_tolerance_s));
    return { d_delay.low_s - tolerance_s,
             d_delay.high_s +
                 (saw_steps() ? (tolerance_s - d_least_tolerance_s) / 3 : 0.0) };
}

std::optional<ClockMap::Place> ClockMap::place(std::int64_t open_ns,
                                               std::int64_t close_ns) const
{
    if (!d_host_origin_ns) {
        return std::nullopt;
    }
    if (host_s(open_ns) < d_valid_from_s) {
        return Place{ 0, 0, lost_or_late };
    }
    if (d_state == State::searching) {
        return host_s(open_ns) < d_repeat_before_s
                   ? std::optional(Place{ 0, 0, more_steps_wanted, true })
                   : std::nullopt;
    }
    const Interval delay = margins();
    for (const Arrivals::Stretch& stretch : d_arrivals.stretches()) {
        if (stretch.number < d_first_stretch) {
            continue;
        }
        const double open_s =
            d_arrivals.position_s(stretch, host_s(open_ns)) + delay.high_s;
        const double close_s =
            d_arrivals.position_s(stretch, host_s(close_ns)) + delay.low_s;
        if (open_s < stretch.begin_s) {
            break;
        }
        // Only a reading that still fits is waited for, and on a rough stream the steps
        // that would show a loss.
        const double wanted_s =
            close_s + (rough() && saw_steps() ? witnesses * d_period_s : -d_reading_s);
        if (wanted_s < stretch.end_s) {
            if (contradicted(stretch, host_s(open_ns))) {
                return Place{ 0, 0, lost_or_late };
            }
            return Place{ stream_ns(open_s), stream_ns(close_s) };
        }
        if (stretch.number == newest().number) {
            return std::nullopt;
        }
    }
    return Place{ 0, 0, "samples were lost; lower the sample rate" };
}

double ClockMap::hold_s(double needed_s) const
{
    const double margin_s = d_host_origin_ns ? margins().width_s() : d_guarded.width_s();
    if (!(looking() || rough()) || d_period_s == 0) {
        return needed_s + margin_s;
    }
    // The steps cannot pin the delay more closely than the sink bounds the switches.
    const double unpinned_s = saw_steps() ? 0.0 : d_gap_s + d_least_tolerance_s;
    const double hold_s = needed_s + std::max(margin_s, unpinned_s);
    // Some probes, at random, last half a period longer.
    return Random(0, Purpose::method, d_switched).below(looking() ? 3 : 4) == 0
               ? std::max(hold_s, d_period_s - d_gap_s) + d_period_s / 2
               : hold_s;
}

std::uint64_t ClockMap::ahead() const
{
    constexpr double queue_s = 0.08;
    return d_state == State::guarded ? 64
           : d_period_s == 0         ? 4
           : looking()               ? std::clamp(queue_s / 2 / d_period_s, 4.0, 64.0)
                                     : std::clamp(queue_s / d_period_s, 4.0, 64.0);
}

void ClockMap::describe(ReceptionReport& reception) const
{
    reception.timing = d_state == State::guarded ? "guard"
                       : saw_steps()             ? "measured"
                                                 : "assumed";
    if (saw_steps()) {
        reception.delay_s = d_delay.middle_s();
        reception.delay_error_s = d_delay.width_s() / 2;
        reception.sureness = 1 - d_p_wrong;
    }
    reception.clock_drift_ppm = 1e6 * d_arrivals.drift();
    reception.clock_drift_error_ppm = 1e6 * d_arrivals.drift_error();
    reception.losses = d_arrivals.losses();
    reception.assumed = d_assumed_switches;
}

} // namespace gr::irs
