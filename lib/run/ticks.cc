// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/ticks.h"

#include "timing/quantile.h"

#include <cmath>
#include <utility>

namespace gr::irs {
namespace {

//! Of a flood, only the newest are kept.
constexpr std::size_t most_reports_kept = 1024;
constexpr std::size_t ticks_remembered = 9;
//! The fewest whose median one odd tick cannot move.
constexpr std::size_t ticks_needed = 3;
//! A report that comes sooner after its probe than usual, by this share of a tick, is
//! largely of the probe before: the probe was late, as after a long fit.
constexpr double early_share = 0.25;
//! A receiver is overdue after so many of its usual gaps, but no sooner than a busy host
//! can hold a report up.
constexpr double overdue_gaps = 4.0;
constexpr double least_patience_s = 0.1;

} // namespace

void Ticks::Usual::add(std::optional<double> value)
{
    if (!value) {
        return;
    }
    d_recent.push_back(*value);
    if (d_recent.size() > ticks_remembered) {
        d_recent.pop_front();
    }
    if (d_recent.size() >= ticks_needed) {
        d_median = quantile(d_recent.begin(), d_recent.end(), 0.5);
    }
}

Ticks::Ticks(std::size_t receivers, double window_s, double silence_s)
    : d_receivers(receivers), d_window_s(window_s), d_silence_s(silence_s)
{
}

void Ticks::begin(double now_s)
{
    d_first_s = d_first_s.value_or(now_s);
    d_begin_s = now_s;
    for (Receiver& receiver : d_receivers) {
        receiver.powers.clear();
        receiver.usual_wait_s.add(std::exchange(receiver.wait_s, std::nullopt));
        receiver.usual_gap_s.add(std::exchange(receiver.gap_s, std::nullopt));
    }
}

void Ticks::add(std::size_t receiver, double power, double now_s)
{
    Receiver& own = d_receivers.at(receiver);
    if (own.last_s) {
        own.gap_s =
            std::max(own.gap_s.value_or(0), now_s - std::max(*own.last_s, d_excused_s));
    }
    own.last_s = now_s;
    if (d_first_s) {
        own.wait_s = own.wait_s.value_or(now_s - d_begin_s);
    }
    own.powers.push_back(power);
    if (own.powers.size() > most_reports_kept) {
        own.powers.pop_front();
    }
}

double Ticks::patience_s(const Receiver& receiver) const
{
    const std::optional<double> gap_s = receiver.usual_gap_s.value();
    return gap_s ? std::max(overdue_gaps * *gap_s, least_patience_s) : d_silence_s;
}

Ticks::State Ticks::state(double now_s) const
{
    double tick_s = 0.0;
    std::optional<double> longest_patience_s;
    for (const Receiver& receiver : d_receivers) {
        tick_s = std::max(tick_s, receiver.usual_wait_s.value().value_or(0));
        if (receiver.usual_gap_s.value()) {
            longest_patience_s =
                std::max(longest_patience_s.value_or(0), patience_s(receiver));
        }
    }
    bool past_window = false;
    bool all_overdue = now_s - d_begin_s > longest_patience_s.value_or(d_silence_s);
    for (const Receiver& receiver : d_receivers) {
        const double last_s = receiver.last_s.value_or(d_first_s.value_or(now_s));
        const double due_s =
            receiver.usual_wait_s.value().value_or(0) - early_share * tick_s;
        const bool reported = !receiver.powers.empty() && last_s - d_begin_s >= due_s;
        const bool overdue = now_s - last_s > patience_s(receiver);
        if (!reported && !overdue) {
            return State::waiting;
        }
        past_window |= reported && last_s - d_begin_s >= d_window_s;
        all_overdue &= overdue;
    }
    return past_window ? State::complete : all_overdue ? State::silent : State::waiting;
}

std::vector<double> Ticks::powers() const
{
    std::vector<double> powers;
    for (const Receiver& receiver : d_receivers) {
        const std::deque<double>& all = receiver.powers;
        // The first of several was partly measured under the probe before. The median is
        // one of the reports, so a marker is left out or stays a marker.
        powers.push_back(
            all.empty()
                ? NAN
                : quantile(all.begin() + (all.size() > 1 ? 1 : 0), all.end(), 0.5));
    }
    return powers;
}

} // namespace gr::irs
