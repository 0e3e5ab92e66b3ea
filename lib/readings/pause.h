// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/parallel.h"
#include "base/units.h"

#include <algorithm>
#include <thread>

namespace gr::irs {

//! How soon a thread that waits for reports notices a deadline, an interrupt or its end.
constexpr std::chrono::nanoseconds readings_poll = std::chrono::milliseconds(10);

//! Sleeps until that moment of the host's clock, unless an InterruptScope ends it.
inline void pause_until(std::int64_t host_ns)
{
    while (host_now_ns() < host_ns) {
        interruption_point();
        std::this_thread::sleep_for(
            std::min(readings_poll, std::chrono::nanoseconds(host_ns - host_now_ns())));
    }
}

} // namespace gr::irs
