// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/radio_clock.h"

#include "base/units.h"

namespace gr::irs {

std::int64_t radio_least_ns(const RadioClock& clock, std::int64_t host_ns)
{
    return host_ns + offset_ns(clock) - max_drift_ns(host_ns - clock.host_ns);
}

std::int64_t radio_most_ns(const RadioClock& clock, std::int64_t host_ns)
{
    return host_ns + offset_ns(clock) + max_drift_ns(host_ns - clock.host_ns) +
           to_ns(clock.guard_s);
}

std::int64_t host_by_ns(const RadioClock& clock, std::int64_t radio_ns)
{
    const std::int64_t host_ns = radio_ns - offset_ns(clock);
    return host_ns + max_drift_ns(host_ns - clock.host_ns);
}

std::int64_t RadioClockBounds::Bound::drift_by(std::int64_t then_ns) const
{
    return max_drift_ns(then_ns - host_ns);
}

bool RadioClockBounds::observe(std::int64_t stream_ns, std::int64_t arrival_ns)
{
    const std::int64_t offset_ns = arrival_ns - stream_ns;
    const std::int64_t floor_ns = d_floor.offset_ns - d_floor.drift_by(arrival_ns);
    const bool consistent = !d_known || offset_ns >= floor_ns;
    const bool afresh = !d_known || !consistent;
    if (afresh || offset_ns <= d_promptest.offset_ns + d_promptest.drift_by(arrival_ns)) {
        d_promptest = { offset_ns, arrival_ns };
        if (afresh || offset_ns - d_guard_ns > floor_ns) {
            d_floor = { offset_ns - d_guard_ns, arrival_ns };
        }
    }
    d_known = true;
    return consistent;
}

std::int64_t RadioClockBounds::not_before(std::int64_t host_ns) const
{
    return host_ns - d_promptest.offset_ns - d_promptest.drift_by(host_ns);
}

std::int64_t RadioClockBounds::not_after(std::int64_t host_ns) const
{
    return host_ns - d_promptest.offset_ns + d_promptest.drift_by(host_ns) + d_guard_ns;
}

} // namespace gr::irs
