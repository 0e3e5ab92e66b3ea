// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

namespace gr::irs {

constexpr double pi = 3.14159265358979323846;

inline double to_db(double ratio) { return 10.0 * std::log10(ratio); }
inline double from_db(double db) { return std::pow(10.0, db / 10.0); }

// Moments are whole nanoseconds: a radio set to the time of day counts 1.8e9 s, where a
// double resolves only 0.24 µs.
inline std::int64_t to_ns(double seconds) { return std::llround(seconds * 1e9); }
inline double to_seconds(std::int64_t ns) { return static_cast<double>(ns) * 1e-9; }

//! The host's clock, CLOCK_MONOTONIC.
inline std::int64_t host_now_ns()
{
    const auto now = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration_cast<std::chrono::nanoseconds>(now).count();
}

} // namespace gr::irs
