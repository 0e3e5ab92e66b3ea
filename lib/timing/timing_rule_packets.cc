// SPDX-License-Identifier: GPL-3.0-or-later
// The part of TimingRule that measures only while a packet is on.

#include "timing/timing_rule.h"

#include <numeric>
#include <utility>

namespace gr::irs {

bool wanted_again(std::string_view void_cause)
{
    return void_cause == ClockMap::more_steps_wanted ||
           void_cause == PacketWindows::no_packet || can_wait(void_cause);
}

bool can_wait(std::string_view void_cause)
{
    return void_cause == PacketWindows::no_early_packet;
}

void TimingRule::note_stillness(const PowerHistory::Span& span)
{
    d_packets.surface_still({ span.first, span.first + span.readings });
}

// Before the first verdict, so that it does not take silence for a probe's power. On the
// host's clock, many windows have waited for the delay.
void TimingRule::look_for_bursts()
{
    // A simulation has no warm-up, but its link may run before the first probe.
    if (simulated() && d_start_ns) {
        note_stillness(d_history.between(*d_start_ns, *d_first_switch_ns));
        return;
    }
    for (const auto& [applied, void_cause] : d_pending) {
        const auto window = void_cause == nullptr ? place(applied) : std::nullopt;
        if (window && window->void_cause == nullptr) {
            note_stillness(d_history.between(window->open_ns, window->close_ns));
        }
    }
}

//! Narrows a window that counts to our packets, or voids it. Returns their readings.
std::vector<float> TimingRule::keep_packets(WindowVerdict& verdict)
{
    Measurement& measurement = verdict.measurement;
    auto [parts, readings] =
        d_windows.measure(d_packets, d_history, verdict.parts[0], measurement.probe);
    d_fault = d_windows.fault();
    verdict.parts = std::move(parts);
    if (readings.empty()) {
        verdict.void_cause =
            d_early > 0 ? PacketWindows::no_early_packet : PacketWindows::no_packet;
    } else {
        measurement.power =
            std::accumulate(readings.begin(), readings.end(), 0.0) / readings.size();
        measurement.samples = readings.size() * d_length;
    }
    return std::move(readings);
}

} // namespace gr::irs
