// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/watchdog.h"

namespace gr::irs {

Watchdog::Watchdog(double timeout_s, std::function<void()> on_timeout)
    : d_thread([this, timeout_s, on_timeout = std::move(on_timeout)] {
          // Counting ticks, not time, keeps a suspended process from timing out on
          // waking.
          constexpr int ticks = 10;
          const std::chrono::duration<double> tick(timeout_s / ticks);
          std::unique_lock lock(d_mutex);
          for (int hungry = 0;
               !d_wake.wait_for(lock, tick, [&] { return d_stopping; });) {
              hungry = d_fed.exchange(false) ? 0 : hungry + 1;
              if (hungry == ticks) {
                  hungry = 0;
                  on_timeout();
              }
          }
      })
{
}

Watchdog::~Watchdog()
{
    {
        const std::lock_guard lock(d_mutex);
        d_stopping = true;
    }
    d_wake.notify_one();
    d_thread.join();
}

} // namespace gr::irs
