// SPDX-License-Identifier: GPL-3.0-or-later
// The part of ClockMap that finds the delay in the steps, and follows it.

#include "base/units.h"
#include "timing/clock_map.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! The delay is pinned once the probability of another, or of no steps, is below this.
constexpr double max_p_wrong = 1e-5;
//! Among packets, each further factor of ten would cost some tens of switches.
constexpr double max_p_wrong_in_packets = 1e-4;
//! The log of the Bayes factor on which a pinned delay is moved.
constexpr double clear_evidence = 8.0;
//! How many switches a search may take before its windows are given without it.
constexpr std::size_t first_patience = 768;
constexpr std::size_t later_patience = 48;
constexpr int max_repeats = 3;
constexpr std::size_t least_to_follow = 24;

} // namespace

//! Where the delay can have gone unseen by the arrivals.
Interval ClockMap::reach() const
{
    const double middle_s = d_delay.middle_s();
    const double hidden_s = rough() ? 3 * d_arrivals.tolerance_s() : 0.0;
    const double low_s = middle_s - d_period_s / 2 - hidden_s;
    return { rough() ? low_s
                     : std::max(low_s, std::min(d_delay.low_s, all_delays().low_s)),
             middle_s + d_period_s / 2 };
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

void ClockMap::update(const PowerHistory& history, const Packets* packets)
{
    if (d_trace && d_trace->of_packets() != (packets != nullptr)) {
        d_trace.reset();
    }
    // The work grows with the switches, so it is done less often as they grow.
    const double every =
        looking() ? std::max(3.0, d_switches.size() / 12.0) : least_to_follow / 3.0;
    const double end_s = newest().end_s;
    if (d_trace && !d_switches.empty() && d_updated_s <= last_step_s()) {
        feed_trace(history, packets);
    }
    if (d_switches.empty() ||
        end_s - d_updated_s < std::clamp(every * d_period_s, 3e-3, 1.0)) {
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
    extend_trace(history, packets);
    if (looking()) {
        search(end_s > last_s);
    } else {
        follow();
    }
}

void ClockMap::extend_trace(const PowerHistory& history, const Packets* packets)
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
    feed_trace(history, packets);
    d_trace->forget_before(to_seconds(stream_ns(first_s) - d_trace->start_ns()));
}

void ClockMap::feed_trace(const PowerHistory& history, const Packets* packets)
{
    if (packets != nullptr) {
        d_trace->extend(history, *packets, d_mean_period_s);
    } else {
        d_trace->extend(history);
    }
}

void ClockMap::weigh(const Switch& one,
                     const Arrivals::Stretch& stretch,
                     DelayOdds& odds) const
{
    const double start_s = to_seconds(d_trace->start_ns() - d_stream_origin_ns);
    const double shift_s = odds.first_s() - start_s;
    d_trace->weigh(d_arrivals.position_s(stretch, one.earliest_s) + shift_s,
                   d_arrivals.position_s(stretch, one.latest_s) + shift_s,
                   one.held_s,
                   stretch.begin_s - start_s,
                   stretch.end_s - start_s,
                   odds.likelihoods());
}

void ClockMap::weigh(const Switch& one, DelayOdds& odds) const
{
    for (const Arrivals::Stretch& stretch : d_arrivals.stretches()) {
        const double at_s = d_arrivals.position_s(stretch, one.earliest_s);
        if (at_s + all_delays().low_s < stretch.end_s &&
            at_s + all_delays().high_s > stretch.begin_s) {
            weigh(one, stretch, odds);
        }
    }
}

DelayOdds::Peak ClockMap::peak_of(DelayOdds& odds) const
{
    const double slack_s = d_arrivals.tolerance_s();
    return saw_steps() ? odds.peak(d_period_s,
                                   { { d_delay.widened(slack_s), 0.95 },
                                     { d_otherwise.widened(slack_s), 0.04 } })
                       : odds.peak(d_period_s, { { d_guarded, 0.2 } });
}

// A loss that the arrivals missed leaves switches with different delays, which together
// fit none. If the newest ones pin a delay and the others speak against it, those are
// given up.
DelayOdds::Peak ClockMap::weigh_all_delays()
{
    DelayOdds odds(all_delays(), d_trace->cell_s());
    std::optional<DelayOdds::Peak> agreed;
    std::size_t agreeing = 0;
    std::size_t next_look = 2 * least_to_follow;
    for (std::size_t count = 1; count <= d_switches.size(); ++count) {
        weigh(d_switches[d_switches.size() - count], odds);
        if (count == next_look) {
            next_look *= 2;
            if (const DelayOdds::Peak peak = peak_of(odds); peak.p_wrong < max_p_wrong) {
                agreed = peak;
                agreeing = count;
            }
        }
    }
    const DelayOdds::Peak peak = peak_of(odds);
    if (peak.p_wrong < max_p_wrong || !agreed ||
        peak.evidence > agreed->evidence - clear_evidence) {
        return peak;
    }
    d_switches.erase(d_switches.begin(), d_switches.end() - agreeing);
    d_valid_from_s = d_switches[0].latest_s;
    return *agreed;
}

void ClockMap::search(bool starved)
{
    const DelayOdds::Peak peak = weigh_all_delays();
    const bool patient =
        !starved && d_switches.size() < first_patience &&
        d_switches.back().latest_s - d_switches[0].latest_s < d_history_s / 2;
    const bool narrow = peak.delay.width_s() <= d_gap_s + 0.2 * d_period_s;
    // After a break, steps that are faint or absent are not waited for.
    const bool nothing_against =
        saw_steps() && !rough() && peak.as_expected > 0.9 &&
        d_switches.size() >= later_patience * (peak.evidence > 0 ? 3 : 1);
    if (peak.p_wrong < (d_trace->of_packets() ? max_p_wrong_in_packets : max_p_wrong) &&
        (narrow || !patient)) {
        d_p_wrong = peak.p_wrong;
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
        saw_steps() ? peak.evidence > 1 && (rough() || peak.as_expected <= 0.9)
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
        if (peak.p_wrong < 0.5) {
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
    const auto next =
        std::partition_point(d_switches.begin(),
                             d_switches.end(),
                             [&](const Switch& one) { return one.earliest_s <= open_s; });
    const auto against = [&](auto begin, auto end) {
        DelayOdds odds(reach(), d_trace->cell_s());
        std::for_each(begin, end, [&](const Switch& one) { weigh(one, stretch, odds); });
        return odds.best_in(reach()) - odds.best_in(margins());
    };
    const std::ptrdiff_t count = rough() ? witnesses : witnesses / 3;
    const auto first = next - std::min(count, next - d_switches.begin());
    const auto last = next + std::min(count, d_switches.end() - next);
    // Where only the steps can show a loss, those on one side must not outvote the
    // others.
    return rough() ? std::max(against(first, next), against(next, last)) > clear_evidence
                   : against(first, last) > 1.5 * clear_evidence;
}

// The fewest of the newest switches that pin the delay near where it was.
void ClockMap::follow()
{
    const double middle_s = d_delay.middle_s();
    DelayOdds odds(reach(), d_trace->cell_s());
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
        const DelayOdds::Peak peak = rough() ? odds.peak(d_period_s, { { d_delay, 0.9 } })
                                             : odds.peak(2 * d_period_s);
        if (peak.evidence < clear_evidence || peak.p_wrong > std::exp(-clear_evidence) ||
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

} // namespace gr::irs
