// SPDX-License-Identifier: GPL-3.0-or-later
// The part of TimingRule that measures only while a packet is on.

#include "timing/timing_rule.h"

#include <numeric>
#include <utility>

namespace gr::irs {

bool wanted_again(std::string_view void_cause)
{
    return void_cause == ClockMap::more_steps_wanted ||
           void_cause == PacketWindows::no_packet;
}

void TimingRule::note_stillness(const PowerHistory::Span& span)
{
    // In noise, the edge of the surface's own switch may be placed this far into a
    // window.
    constexpr std::uint64_t margin = 4;
    if (span.readings > margin) {
        d_packets.bursts().surface_still(
            { span.first + margin, span.first + span.readings });
    }
}

// Before the first verdict, so that it does not take silence for a probe's power. A
// simulation has no warm-up, but its link may run before the first probe. On the host's
// clock, many windows have waited for the delay.
void TimingRule::look_for_bursts()
{
    if (simulated() && d_start_ns) {
        note_stillness(d_history.between(*d_start_ns, d_pending[0].applied.earliest_ns));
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
        verdict.void_cause = PacketWindows::no_packet;
    } else {
        measurement.power =
            std::accumulate(readings.begin(), readings.end(), 0.0) / readings.size();
        measurement.samples = readings.size() * d_length;
    }
    return std::move(readings);
}

} // namespace gr::irs
