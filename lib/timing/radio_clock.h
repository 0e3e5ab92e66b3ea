// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"

#include <cstdint>
#include <cstdlib>

namespace gr::irs {

//! The most that two clocks drift apart in `span_ns`: two crystals, each off by tens of
//! ppm, make 100.
inline std::int64_t max_drift_ns(std::int64_t span_ns)
{
    return std::abs(span_ns) / 10'000;
}

inline std::int64_t offset_ns(const RadioClock& clock)
{
    return clock.radio_ns - clock.host_ns;
}

//! The least and the most that the radio's clock reads at `host_ns`.
std::int64_t radio_least_ns(const RadioClock& clock, std::int64_t host_ns);
std::int64_t radio_most_ns(const RadioClock& clock, std::int64_t host_ns);

//! The host's time by which the radio's clock has passed `radio_ns`.
std::int64_t host_by_ns(const RadioClock& clock, std::int64_t radio_ns);

/*!
 * Bounds the offset between the host's clock and a stream's, from when samples arrive.
 *
 * A sample never arrives before it was captured, so each (arrival − sample time) bounds
 * the offset from above, and the smallest is the tightest. That one is too large by its
 * latency, which the guard covers. Both bounds widen with age, since the clocks drift.
 */
class RadioClockBounds
{
public:
    explicit RadioClockBounds(std::int64_t guard_ns) : d_guard_ns(guard_ns) {}

    //! Returns false if the sample came sooner than the lower bounds so far allow. The
    //! map then starts afresh.
    bool observe(std::int64_t stream_ns, std::int64_t arrival_ns);

    //! When the host's clock read `host_ns`, the stream's read at least this.
    std::int64_t not_before(std::int64_t host_ns) const;
    //! And at most this.
    std::int64_t not_after(std::int64_t host_ns) const;

private:
    struct Bound {
        std::int64_t offset_ns = 0;
        std::int64_t host_ns = 0;
        std::int64_t drift_by(std::int64_t then_ns) const;
    };

    std::int64_t d_guard_ns;
    bool d_known = false;
    Bound d_promptest;
    Bound d_floor; //!< the highest lower bound that was ever relied on
};

} // namespace gr::irs
