// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/timing_rule.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! How long trouble may last before the run is given up: well over any stall of a host.
constexpr double patience_s = 3.0;
//! How long arrivals must agree with the clock map before it is relied on.
constexpr double steady_s = 0.25;
//! How long probes may wait for the meter to tell the tone from other lines.
constexpr double tone_patience_s = 1.0;
//! Measurements from one that carries the reception to the next.
constexpr std::uint64_t reception_every = 16;
constexpr double max_history = 1 << 24;
constexpr std::size_t max_pending = 1 << 16;

std::size_t history_capacity(const Timing& timing, int length)
{
    in_range("the sample rate in Hz", timing.rate_hz, 1, 1e10);
    in_range("the length of a reading in samples", length, 1, 1 << 24);
    in_range("the window in s", timing.window_s, 1e-10, 600);
    in_range("the settling time in s", timing.settle_s, 0, 600);
    in_range("the guard in s", timing.guard_s, 0, 600);
    in_range("the warm-up in s", timing.warmup_s, 0, 3600);
    const double per_second = timing.rate_hz / length;
    const double held = (timing.window_s + timing.guard_s) * per_second;
    if (held > max_history / 4) {
        refuse(
            "a window of {} s holds too many readings; make each longer than {} samples",
            timing.window_s,
            length);
    }
    // A report may come seconds after its samples, and so may the delay.
    return std::clamp(4 * held + 3 * patience_s * per_second,
                      64.0 * TimingRule::max_chunk,
                      max_history);
}

} // namespace

TimingRule::TimingRule(const Timing& timing, int length)
    : d_timing(timing),
      d_length(length),
      d_history(reading_s(), history_capacity(timing, length)),
      d_map(new_map()),
      d_bounds(guard_ns()),
      d_symptoms(length),
      d_packets(length, reading_s(), d_history.capacity()),
      d_windows(reading_s(), wanted_readings())
{
}

ClockMap TimingRule::new_map() const
{
    return { d_timing, reading_s(), d_history.capacity() * reading_s() };
}

// The newest samples to arrive may still sit in an unfinished reading.
std::int64_t TimingRule::guard_ns() const
{
    return to_ns(d_timing.guard_s + reading_s());
}

std::uint64_t TimingRule::wanted_readings() const
{
    return std::max(1.0, std::ceil(d_timing.window_s / reading_s() - 1e-6));
}

double TimingRule::needed_s() const
{
    // One sample short of a further reading: exactly the wanted number fit, however they
    // lie.
    const double samples = std::ceil(d_timing.settle_s * d_timing.rate_hz - 1e-6) +
                           (wanted_readings() + 1) * d_length - 1;
    return samples / d_timing.rate_hz;
}

std::uint64_t TimingRule::ahead() const
{
    return d_clock == Clock::host ? d_map.ahead() : max_pending;
}

std::optional<RadioClock> TimingRule::radio_clock() const
{
    if (!d_tagged || !d_settled || simulated()) {
        return std::nullopt;
    }
    const std::int64_t radio_ns = d_bounds.not_before(d_arrival_ns);
    return RadioClock{ radio_ns,
                       d_arrival_ns,
                       to_seconds(d_bounds.not_after(d_arrival_ns) - radio_ns) };
}

void TimingRule::tag_time(std::int64_t time_ns)
{
    echo(TimeTag{ time_ns });
    const bool was_tagged = std::exchange(d_tagged, true);
    const std::int64_t jump_ns = time_ns - d_history.end_ns();
    if (std::abs(jump_ns) <= std::max<std::int64_t>(to_ns(0.5 / d_timing.rate_hz), 2)) {
        return;
    }
    d_history.jump_to(time_ns, reading_s());
    // No overflow lasts that long; somebody has set the radio's clock.
    if (d_start_ns && was_tagged && jump_ns > 0 && jump_ns < to_ns(patience_s)) {
        ++d_overflows;
    } else if (d_start_ns) {
        *d_start_ns += jump_ns;
        d_map = new_map();
        d_bounds = RadioClockBounds(guard_ns());
        d_tone_moved_ns.reset();
        lose_clock(true);
    }
}

void TimingRule::tag_rate(double reading_rate_hz)
{
    const double rate_hz = in_range("rx_rate", reading_rate_hz * d_length, 1, 1e10);
    echo(RateTag{ reading_rate_hz });
    if (std::abs(rate_hz / d_timing.rate_hz - 1) > 1e-12) {
        d_timing.rate_hz = rate_hz;
        d_history.jump_to(d_history.end_ns(), reading_s());
        d_map = new_map();
        d_windows = PacketWindows(reading_s(), wanted_readings());
        if (d_start_ns) {
            lose_clock(true);
        }
    }
}

void TimingRule::tag_tone(const Tone& tone)
{
    echo(tone);
    if (tone.moves != (d_tone ? d_tone->moves : 0)) {
        d_tone_moved_ns = d_history.end_ns();
    }
    d_tone = tone;
    d_packets.mark({ PacketMark::What::steady });
}

void TimingRule::add_readings(const float* readings, std::size_t count)
{
    if (d_listener && count > 0) {
        echo(Readings{ { readings, readings + count } });
    }
    if (!d_start_ns && count > 0) {
        d_start_ns = d_history.end_ns();
    }
    d_history.add(readings, count);
    d_packets.add(readings, count);
}

// The clock map has its own account of samples that come early.
void TimingRule::lose_clock(bool host_too)
{
    d_steady_since_ns = d_arrival_ns;
    if (simulated() || (d_clock == Clock::host && !host_too)) {
        return;
    }
    for (Pending& pending : d_pending) {
        pending.void_cause = "the radio's clock jumped";
    }
    if (d_settled && ++d_clock_losses > 2) {
        d_fault =
            "samples keep arriving sooner than they can have been captured: the sample "
            "rate is wrong, or the guard is shorter than the radio's latency";
    }
}

void TimingRule::arrived(std::int64_t host_ns)
{
    echo(Arrival{ host_ns });
    if (simulated() || !d_start_ns) {
        return;
    }
    d_arrival_ns = host_ns;
    if (!d_first_arrival_ns) {
        d_first_arrival_ns = host_ns;
    }
    if (!d_map_begun_ns) {
        d_map_begun_ns = d_steady_since_ns = host_ns;
    }
    if (!d_bounds.observe(d_history.end_ns(), host_ns)) {
        lose_clock(false);
    }
    if (!d_settled && !d_first_switch_ns) {
        d_packets.surface_still({ 0, d_packets.readings() });
    }
    if (d_clock == Clock::host) {
        d_map.arrived(d_history, host_ns, d_packets.gated() ? &d_packets : nullptr);
        d_fault = d_fault.empty() ? d_map.fault() : d_fault;
    }
    const double running_s = to_seconds(host_ns - *d_first_arrival_ns);
    d_settled |= running_s >= d_timing.warmup_s &&
                 to_seconds(host_ns - d_steady_since_ns) >= steady_s;
    if (!d_settled && running_s > d_timing.warmup_s + patience_s &&
        to_seconds(host_ns - *d_map_begun_ns) > patience_s) {
        d_fault = "samples arrive faster than the sample rate: the rate is wrong, or the "
                  "source is not live";
    }
}

void TimingRule::restart()
{
    d_pending.clear();
    d_map = new_map();
    d_bounds = RadioClockBounds(guard_ns());
    d_symptoms = Symptoms(d_length);
    d_packets.restart();
    d_probed = false;
    d_early = 0;
    d_windows = PacketWindows(reading_s(), wanted_readings());
    d_first_report_ns.reset();
    d_measured = 0;
    d_map_begun_ns.reset();
    d_settled = false;
    d_clock_losses = 0;
    d_voids_running = 0;
    d_fault.clear();
}

void TimingRule::add_report(Applied applied)
{
    if (d_pending.size() >= max_pending) {
        refuse("{} reports are already waiting for their samples", max_pending);
    }
    if (applied.earliest_ns > applied.latest_ns) {
        refuse("'earliest_ns' lies after 'latest_ns'");
    }
    if (d_listener) {
        echo(applied);
    }
    d_clock = applied.clock;
    d_first_switch_ns = d_first_switch_ns.value_or(applied.earliest_ns);
    // A promise is not taken on trust where the next report can check it.
    if (!d_pending.empty() && d_pending.back().applied.clock == applied.clock) {
        std::int64_t& until_ns = d_pending.back().applied.until_ns;
        until_ns = std::min(until_ns, applied.earliest_ns);
    }
    const char* const cause = fault_of(applied);
    if (cause == nullptr && applied.clock == Clock::host) {
        d_map.switched(applied.earliest_ns, applied.latest_ns, applied.until_ns);
    }
    if (cause == nullptr) {
        d_packets.surface_switched(
            to_seconds(applied.latest_ns - applied.earliest_ns) + d_timing.settle_s,
            to_seconds(applied.until_ns - applied.latest_ns) - d_timing.settle_s);
    }
    d_first_report_ns = d_first_report_ns.value_or(d_arrival_ns);
    d_pending.push_back({ std::move(applied), cause });
}

const char* TimingRule::fault_of(const Applied& applied) const
{
    if (applied.doubt) {
        return "the surface did not confirm the command";
    }
    if (!ready()) {
        return "the stream had not warmed up";
    }
    if (applied.clock == Clock::radio && !d_tagged) {
        return "the sink reports on the radio's clock, but the stream has no rx_time tag";
    }
    const double far_s = 100 * (hold_s() + patience_s);
    const bool elsewhere =
        applied.clock == Clock::host
            ? std::max({ std::abs(to_seconds(applied.earliest_ns - d_arrival_ns)),
                         std::abs(to_seconds(applied.latest_ns - d_arrival_ns)),
                         std::abs(to_seconds(applied.until_ns - d_arrival_ns)) }) > far_s
            : !simulated() && to_seconds(applied.until_ns - d_history.end_ns()) > far_s;
    return elsewhere ? "the sink's times are not on the clock that it names" : nullptr;
}

std::optional<ClockMap::Place> TimingRule::place(const Applied& applied) const
{
    if (d_tone && !d_tone->sure && !simulated() &&
        to_seconds(d_arrival_ns - d_first_report_ns.value_or(0)) < tone_patience_s) {
        return std::nullopt;
    }
    const std::int64_t open_ns = applied.latest_ns + to_ns(d_timing.settle_s);
    if (applied.clock == Clock::host) {
        return d_map.place(open_ns, applied.until_ns);
    }
    // Only a reading that still fits is waited for: a simulation stands still at the
    // close.
    if (!d_start_ns || d_history.end_ns() + to_ns(reading_s()) <=
                           applied.until_ns + PowerHistory::rounding_ns) {
        return std::nullopt;
    }
    return ClockMap::Place{ open_ns, applied.until_ns };
}

const char* TimingRule::fault_of(const PowerHistory::Span& span) const
{
    if (span.cut) {
        return "samples were lost; lower the sample rate";
    }
    if (2 * span.readings < wanted_readings()) {
        return "the window was too short: the command came late, or the host cannot keep "
               "up with the stream";
    }
    if (!simulated() && d_tone_moved_ns && span.start_ns < *d_tone_moved_ns) {
        return "the tone was not where it was being measured";
    }
    return std::isfinite(span.mean) && span.mean >= 0
               ? nullptr
               : "the power is NaN, infinite or negative, or the transmitter ran dry";
}

std::optional<WindowVerdict> TimingRule::next_verdict()
{
    if (d_pending.empty() || !d_fault.empty()) {
        return std::nullopt;
    }
    const auto& [applied, void_cause] = d_pending.front();
    const std::optional<ClockMap::Place> window =
        void_cause != nullptr ? ClockMap::Place{ 0, 0, void_cause } : place(applied);
    if (!window) {
        return std::nullopt;
    }
    const bool placed = window->void_cause == nullptr;
    const PowerHistory::Span span =
        placed ? d_history.between(window->open_ns, window->close_ns)
               : PowerHistory::Span();
    const char* const cause = placed ? fault_of(span) : window->void_cause;
    if (cause != nullptr && !window->on_purpose) {
        count_void(cause);
    }
    if (cause == nullptr) {
        if (!std::exchange(d_probed, true)) {
            look_for_bursts();
            d_early = may_lag() ? d_pending.size() : 0;
        }
        note_stillness(span);
    }
    return conclude(span, cause);
}

Step TimingRule::step_of(const Applied& applied) const
{
    const std::int64_t latest_ns = applied.clock == Clock::host
                                       ? d_bounds.not_before(applied.latest_ns)
                                       : applied.latest_ns;
    const double earliest_s = to_seconds(applied.earliest_ns - applied.latest_ns);
    const PowerHistory::Span span =
        d_history.between(latest_ns + to_ns(earliest_s - applied.probe.hold_s / 8),
                          latest_ns + to_ns(0.95 * applied.probe.hold_s));
    return { d_history.readings_of(span),
             reading_s(),
             to_seconds(span.start_ns - latest_ns),
             earliest_s };
}

WindowVerdict TimingRule::conclude(const PowerHistory::Span& span, const char* void_cause)
{
    WindowVerdict verdict = { { std::move(d_pending.front().applied.probe),
                                span.mean,
                                span.readings * d_length,
                                to_seconds(span.start_ns - d_start_ns.value_or(0)),
                                span.clipped },
                              void_cause,
                              { { span.first, span.first + span.readings } } };
    d_pending.pop_front();
    d_voids_running = void_cause == nullptr ? 0 : d_voids_running;
    const bool gated = void_cause == nullptr && d_packets.gated();
    const std::vector<float> kept = gated ? keep_packets(verdict) : std::vector<float>();
    d_early -= d_early > 0 ? 1 : 0;
    if (verdict.void_cause == nullptr && (gated || !simulated())) {
        Measurement& measurement = verdict.measurement;
        if (measurement.probe.kind == Kind::probe) {
            d_symptoms.add_window(gated ? kept : d_history.readings_of(span),
                                  span.clipped);
        }
        if (d_measured++ % reception_every == 0 || measurement.probe.last) {
            measurement.reception = reception();
        }
    }
    return verdict;
}

void TimingRule::count_void(const char* cause)
{
    if (d_voids_running++ == 0) {
        d_first_void_ns = d_arrival_ns;
    }
    if (d_voids_running >= 10'000 ||
        (d_voids_running >= 10 &&
         to_seconds(d_arrival_ns - d_first_void_ns) > patience_s)) {
        d_fault = fmt::format(
            "{} probes in a row were void, the last because {}", d_voids_running, cause);
    }
}

ReceptionReport TimingRule::reception() const
{
    ReceptionReport reception = { "radio" };
    if (d_clock == Clock::host) {
        d_map.describe(reception);
    }
    reception.tone_hz = d_tone ? d_tone->found_hz : std::nullopt;
    d_symptoms.diagnose(reception, d_tone, d_packets.gated());
    d_windows.describe(d_packets, reception);
    return reception;
}

} // namespace gr::irs
