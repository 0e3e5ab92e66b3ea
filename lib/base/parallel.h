// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>

namespace gr::irs {

//! Calls job(0) to job(count − 1) on at most `threads` threads, the caller's among them,
//! and waits. Calls from within the jobs share that limit. 0 stands for the caller's
//! share, or outside any job for the cores that the process may use. The first exception
//! interrupts the other jobs, and is passed on.
void for_each_in_parallel(std::size_t count,
                          const std::function<void(std::size_t)>& job,
                          std::size_t threads = 0);

//! Throws Interrupted if this thread's InterruptScope wants that. Long loops call it.
void interruption_point();

} // namespace gr::irs
