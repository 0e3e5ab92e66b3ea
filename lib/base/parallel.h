// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>

namespace gr::irs {

//! Calls job(0) to job(count − 1), on as many cores as the process may use, and waits
//! for them. An exception is passed on. A single job runs on the caller's thread.
void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& job);

} // namespace gr::irs
