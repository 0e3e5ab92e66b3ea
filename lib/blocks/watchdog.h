// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace gr::irs {

//! Calls back from a thread of its own when it has not been fed for a while. A block that
//! is starved of input never runs work(), so it cannot notice that itself.
class Watchdog
{
public:
    Watchdog(double timeout_s, std::function<void()> on_timeout);
    Watchdog(const Watchdog&) = delete;
    Watchdog& operator=(const Watchdog&) = delete;
    ~Watchdog();

    void feed() { d_fed.store(true, std::memory_order_relaxed); }

private:
    std::atomic<bool> d_fed = false;
    bool d_stopping = false;
    std::mutex d_mutex;
    std::condition_variable d_wake;
    std::thread d_thread;
};

} // namespace gr::irs
