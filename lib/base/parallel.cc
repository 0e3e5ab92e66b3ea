// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/parallel.h"

#include <gnuradio/irs/interruption.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>
#include <vector>

namespace gr::irs {
namespace {

thread_local const std::function<bool()>* interruption_wanted = nullptr;
//! How many threads this one's job may use; 0 outside any job.
thread_local std::size_t thread_share = 0;

std::size_t usable_threads()
{
    cpu_set_t cores;
    return thread_share > 0                                   ? thread_share
           : sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores)
                                                              : 1;
}

} // namespace

InterruptScope::InterruptScope(std::function<bool()> wanted)
    : d_wanted(std::move(wanted)), d_outer(std::exchange(interruption_wanted, &d_wanted))
{
}

InterruptScope::~InterruptScope() { interruption_wanted = d_outer; }

void interruption_point()
{
    if (interruption_wanted != nullptr && (*interruption_wanted)()) {
        throw Interrupted();
    }
}

void for_each_in_parallel(std::size_t count,
                          const std::function<void(std::size_t)>& job,
                          std::size_t threads)
{
    threads = threads > 0 ? threads : usable_threads();
    const std::size_t workers = std::clamp<std::size_t>(count, 1, threads);
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> failed = false;
    std::exception_ptr first_error;
    const auto attempt = [&](const auto& action) {
        try {
            action();
        } catch (...) {
            if (!failed.exchange(true)) {
                first_error = std::current_exception();
            }
        }
    };
    const auto work = [&] {
        const std::function<bool()>* const outer = interruption_wanted;
        const InterruptScope scope([&] { return failed || (outer && (*outer)()); });
        const std::size_t outer_share = std::exchange(thread_share, threads / workers);
        for (std::size_t index = next++; index < count && !failed; index = next++) {
            attempt([&] { job(index); });
        }
        thread_share = outer_share;
    };
    std::vector<std::future<void>> helpers(workers - 1);
    for (std::future<void>& helper : helpers) {
        helper = std::async(std::launch::async | std::launch::deferred, work);
    }
    work();
    // Only the caller's thread hears of an interrupt, so it listens while it waits.
    for (const std::future<void>& helper : helpers) {
        while (!failed && helper.wait_for(std::chrono::milliseconds(20)) ==
                              std::future_status::timeout) {
            attempt(interruption_point);
        }
        helper.wait();
    }
    if (first_error) {
        std::rethrow_exception(first_error);
    }
}

} // namespace gr::irs
