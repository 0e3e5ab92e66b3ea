// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/clock_map.h"

#include "base/random.h"
#include "base/units.h"
#include "timing/quantile.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! The delay is pinned once the chance of another, or of no steps, is below this.
constexpr double max_doubt = 1e-5;
//! The log of the Bayes factor on which a pinned delay is moved.
constexpr double clear_evidence = 8.0;
constexpr std::size_t max_switches = 1024;
//! How many switches a search may take before its windows are given without it.
constexpr std::size_t first_patience = 768;
constexpr std::size_t later_patience = 48;
constexpr int max_repeats = 3;
constexpr std::size_t least_to_follow = 24;
constexpr std::size_t most_to_follow = 512;
//! After this long without steps, or a pause in the switches, arrivals carry the map.
constexpr double fresh_s = 3.0;

bool self_timed(const Timing& timing)
{
    return timing.self_timing.value_or(timing.guard_s == Timing().guard_s);
}

} // namespace

// The newest samples to arrive may still sit in an unfinished reading. The tolerance
// stays well below a period, so that no loss which arrivals miss can shift the steps by a
// whole probe.
ClockMap::ClockMap(const Timing& timing, double reading_s, double history_s)
    : d_reading_s(reading_s),
      d_settle_s(timing.settle_s),
      d_history_s(history_s),
      d_least_tolerance_s(std::max(timing.guard_s / 5, 2e-4) + reading_s),
      d_guarded{ 0.0, timing.guard_s + reading_s },
      d_state(self_timed(timing) ? State::searching : State::guarded),
      d_arrivals(d_least_tolerance_s,
                 0.6 * (timing.window_s + timing.settle_s + timing.guard_s)),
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

void ClockMap::arrived(const PowerHistory& history, std::int64_t host_ns)
{
    if (!d_host_origin_ns) {
        d_host_origin_ns = host_ns;
        d_stream_origin_ns = history.end_ns();
    }
    d_arrivals.observe(to_seconds(history.end_ns() - d_stream_origin_ns),
                       host_s(host_ns));
    if (d_state != State::guarded) {
        follow_floor();
        update(history);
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
        d_gap_s = quantile(gaps_s.begin(), gaps_s.end(), 0.4);
    }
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
    // Windows that still wait from an earlier search need its switches.
    while (d_state != State::searching && !d_switches.empty() &&
           d_arrivals.position_s(newest(), d_switches[0].latest_s) + expected.low_s <
               since_s) {
        d_switches.pop_front();
    }
    d_first_stretch =
        d_state == State::searching ? std::min(d_first_stretch, d_stretch) : d_stretch;
    d_state = State::searching;
    d_repeats = 0;
    d_updated_s = -1e9;
}

bool ClockMap::looking() const
{
    return d_state == State::searching || d_state == State::assumed ||
           (d_state == State::carried && d_switches.size() < most_to_follow);
}

// A little more than is promised. Losses too small for the arrivals to show leave the
// floor too low, and the delay with it.
Interval ClockMap::all_delays() const
{
    return { d_least_tolerance_s - 2 * d_arrivals.tolerance_s(), 1.1 * max_delay_s };
}

//! By here in the stream the last switch has shown its step, whatever the delay.
double ClockMap::last_step_s() const
{
    return d_arrivals.position_s(newest(), d_switches.back().latest_s) +
           d_switches.back().held_s + all_delays().high_s;
}

void ClockMap::update(const PowerHistory& history)
{
    // The work grows with the switches, so it is done less often as they grow.
    const double every =
        looking() ? std::max(3.0, d_switches.size() / 12.0) : least_to_follow / 3.0;
    const double end_s = newest().end_s;
    if (d_trace && !d_switches.empty() && d_updated_s <= last_step_s()) {
        d_trace->extend(history);
    }
    if (end_s - d_updated_s < std::clamp(every * d_period_s, 3e-3, 1.0)) {
        return;
    }
    if (d_switches.empty()) {
        // A break after the last switch leaves nothing to look at.
        d_state = d_state == State::searching && saw_steps() ? State::carried : d_state;
        return;
    }
    const double last_s = last_step_s();
    if (d_state != State::searching && d_updated_s > last_s) {
        return;
    }
    d_updated_s = end_s;
    if (d_period_s == 0) {
        d_state = end_s > last_s ? State::assumed : d_state;
        return;
    }
    extend_trace(history);
    if (looking()) {
        search(end_s > last_s);
    } else {
        follow();
    }
}

void ClockMap::extend_trace(const PowerHistory& history)
{
    double first_s = HUGE_VAL;
    for (const Arrivals::Stretch& stretch : d_arrivals.stretches()) {
        first_s =
            std::min(first_s, d_arrivals.position_s(stretch, d_switches[0].earliest_s));
    }
    first_s = std::max(first_s - 2 * d_period_s, newest().end_s - d_history_s);
    if (!d_trace || std::abs(std::log(d_period_s / d_trace->period_s())) > 0.25) {
        // On the grid of the readings.
        const double back =
            std::ceil(to_seconds(history.end_ns() - stream_ns(first_s)) / d_reading_s);
        d_trace.emplace(
            history.end_ns() - to_ns(back * d_reading_s), d_reading_s, d_period_s);
    }
    d_trace->extend(history);
    d_trace->forget_before(to_seconds(stream_ns(first_s) - d_trace->start_ns()));
}

void ClockMap::weigh(const Switch& one,
                     const Arrivals::Stretch& stretch,
                     DelayOdds& odds) const
{
    const double start_s = to_seconds(d_trace->start_ns() - d_stream_origin_ns);
    const double shift_s = odds.first_s() - start_s;
    d_trace->weigh(d_arrivals.position_s(stretch, one.earliest_s) + shift_s,
                   d_arrivals.position_s(stretch, one.latest_s) + shift_s,
                   stretch.begin_s - start_s,
                   stretch.end_s - start_s,
                   odds.likelihoods());
}

void ClockMap::weigh(const Switch& one, DelayOdds& odds) const
{
    for (const Arrivals::Stretch& stretch : d_arrivals.stretches()) {
        const double at_s = d_arrivals.position_s(stretch, one.earliest_s);
        if (at_s < stretch.end_s && at_s + all_delays().high_s > stretch.begin_s) {
            weigh(one, stretch, odds);
        }
    }
}

void ClockMap::search(bool starved)
{
    DelayOdds odds(all_delays(), d_trace->cell_s());
    for (const Switch& one : d_switches) {
        weigh(one, odds);
    }
    const double slack_s = d_arrivals.tolerance_s();
    const DelayOdds::Peak peak =
        saw_steps() ? odds.peak(d_period_s,
                                { { d_delay.widened(slack_s), 0.95 },
                                  { d_otherwise.widened(slack_s), 0.04 } })
                    : odds.peak(d_period_s, { { d_guarded, 0.2 } });
    const bool patient =
        !starved && d_switches.size() < first_patience &&
        d_switches.back().latest_s - d_switches[0].latest_s < d_history_s / 2;
    const bool narrow = peak.delay.width_s() <= d_gap_s + 0.2 * d_period_s;
    // After a break, steps that are faint or absent are not waited for.
    const bool nothing_against =
        saw_steps() && peak.as_expected > 0.9 &&
        d_switches.size() >= later_patience * (peak.evidence > 0 ? 3 : 1);
    if (peak.doubt < max_doubt && (narrow || !patient)) {
        d_doubt = peak.doubt;
        pin(peak.delay, d_switches[0].latest_s);
    } else if (d_state == State::searching && (!patient || nothing_against)) {
        stop_waiting(peak, starved);
    }
}

void ClockMap::stop_waiting(const DelayOdds::Peak& peak, bool starved)
{
    // If there are steps but too few, or a loss may have taken them, the probes are sent
    // once more.
    const bool promising =
        saw_steps() ? peak.evidence > 1 && peak.as_expected <= 0.9
                    : peak.evidence > 1 || (d_repeats == 0 && d_arrivals.losses() > 0);
    const double last_s = d_switches.back().latest_s;
    if (starved && last_s < d_repeat_before_s &&
        d_arrivals.position_s(newest(), last_s) + fresh_s > newest().end_s) {
        return;
    }
    if (starved && promising && d_switches.size() < first_patience / 4 &&
        d_repeats++ < max_repeats) {
        d_repeat_before_s = last_s + d_switches.back().held_s;
    } else if (saw_steps()) {
        d_state = State::carried;
    } else {
        d_state = State::assumed;
        d_assumed_switches = d_switches.size();
        if (peak.doubt < 0.5) {
            d_delay =
                Interval{ -d_gap_s / 2, d_gap_s / 2 }.shifted(peak.delay.middle_s());
        }
    }
}

// The delay is that of most switches. True if those around a window, which opens at
// `open_s` on the host's clock, have their steps clearly elsewhere.
bool ClockMap::contradicted(const Arrivals::Stretch& stretch, double open_s) const
{
    if (!d_trace || !saw_steps()) {
        return false;
    }
    constexpr long around = 5;
    const auto next =
        std::partition_point(d_switches.begin(),
                             d_switches.end(),
                             [&](const Switch& one) { return one.earliest_s <= open_s; });
    const Interval range = d_delay.widened(d_period_s / 2);
    DelayOdds odds(range, d_trace->cell_s());
    std::for_each(next - std::min(around, next - d_switches.begin()),
                  next + std::min(around, d_switches.end() - next),
                  [&](const Switch& one) { weigh(one, stretch, odds); });
    return odds.best_in(range) - odds.best_in(margins()) > 1.5 * clear_evidence;
}

// The fewest of the newest switches that pin the delay near where it was.
void ClockMap::follow()
{
    const double middle_s = d_delay.middle_s();
    DelayOdds odds({ std::max(middle_s - d_period_s / 2, all_delays().low_s),
                     std::max(middle_s, 0.0) + d_period_s / 2 },
                   d_trace->cell_s());
    std::size_t count = 0;
    for (auto one = d_switches.rbegin();
         one != d_switches.rend() && count < most_to_follow;
         ++one) {
        if (d_arrivals.position_s(newest(), one->latest_s) + middle_s > newest().end_s) {
            continue;
        }
        weigh(*one, odds);
        if (++count < least_to_follow || count % 8 != 0) {
            continue;
        }
        const DelayOdds::Peak peak = odds.peak(2 * d_period_s);
        if (peak.evidence < clear_evidence ||
            peak.delay.width_s() > d_gap_s + 0.1 * d_period_s) {
            continue;
        }
        const double apart_s = std::abs(peak.delay.middle_s() - middle_s) -
                               (peak.delay.width_s() + d_delay.width_s()) / 2;
        if (apart_s > d_least_tolerance_s) {
            // The steps jumped, perhaps by whole probes too.
            look_again(peak.delay, d_delay, newest().end_s - d_period_s * count / 2);
        } else {
            pin(peak.delay, one->latest_s);
        }
        return;
    }
}

void ClockMap::pin(Interval delay, double oldest_s)
{
    const double span_s = d_switches.back().latest_s - oldest_s;
    d_delay = delay.widened(d_arrivals.drift_error() * std::min(span_s, fresh_s) / 2);
    d_state = State::pinned;
    d_pinned_at_s = newest().end_s;
    anchor_at(std::max(newest().begin_s, d_pinned_at_s - span_s / 2));
}

void ClockMap::anchor_at(double stream_s)
{
    d_anchor = { d_stretch,
                 stream_s,
                 d_arrivals.floor_s(newest(), stream_s),
                 newest().end_s + fresh_s };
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
    return { d_delay.low_s - d_arrivals.tolerance_s(),
             d_delay.high_s + (saw_steps() ? d_arrivals.jitter_s() : 0.0) };
}

std::optional<ClockMap::Place> ClockMap::place(std::int64_t open_ns,
                                               std::int64_t close_ns) const
{
    if (!d_host_origin_ns) {
        return std::nullopt;
    }
    if (d_state == State::searching) {
        return host_s(open_ns) < d_repeat_before_s
                   ? std::optional(
                         Place{ 0, 0, "too few steps had shown the delay", true })
                   : std::nullopt;
    }
    const Interval delay = margins();
    for (const Arrivals::Stretch& stretch : d_arrivals.stretches()) {
        const double open_s =
            d_arrivals.position_s(stretch, host_s(open_ns)) + delay.high_s;
        const double close_s =
            d_arrivals.position_s(stretch, host_s(close_ns)) + delay.low_s;
        if (open_s < stretch.begin_s) {
            break;
        }
        // Only a reading that still fits is waited for.
        if (close_s < stretch.end_s + d_reading_s) {
            if (stretch.number < d_first_stretch ||
                contradicted(stretch, host_s(open_ns))) {
                return Place{ 0, 0, "the radio's delay changed" };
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
    if (!looking() || d_period_s == 0) {
        return needed_s + margin_s;
    }
    // The steps cannot pin the delay more closely than the sink bounds the switches.
    const double unpinned_s = saw_steps() ? 0.0 : d_gap_s + d_least_tolerance_s;
    const double hold_s = needed_s + std::max(margin_s, unpinned_s);
    // A third of the probes, at random, last half a period longer.
    return Random(0, Purpose::method, d_switched).below(3) == 0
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
        reception.sureness = 1 - d_doubt;
    }
    reception.clock_drift_ppm = 1e6 * d_arrivals.drift();
    reception.clock_drift_error_ppm = 1e6 * d_arrivals.drift_error();
    reception.losses = d_arrivals.losses();
    reception.assumed = d_assumed_switches;
}

} // namespace gr::irs
