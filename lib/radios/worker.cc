// SPDX-License-Identifier: GPL-3.0-or-later

#include "radios/worker.h"

#include "base/checks.h"

#include <condition_variable>
#include <future>
#include <mutex>
#include <utility>

namespace gr::irs {

struct Worker::Shared {
    std::mutex mutex;
    std::condition_variable wake;
    std::packaged_task<void()> task;
    bool ending = false;

    //! Not valid once the worker ends.
    std::packaged_task<void()> take()
    {
        std::unique_lock lock(mutex);
        wake.wait(lock, [this] { return task.valid() || ending; });
        return std::exchange(task, {});
    }
};

Worker::Worker(std::string name, double patience_s)
    : d_name(std::move(name)),
      d_patience_s(patience_s),
      d_shared(std::make_shared<Shared>()),
      d_thread([shared = d_shared] {
          for (auto task = shared->take(); task.valid(); task = shared->take()) {
              task();
          }
      })
{
}

Worker::~Worker()
{
    {
        const std::lock_guard lock(d_shared->mutex);
        d_shared->ending = true;
    }
    d_shared->wake.notify_one();
    d_stuck ? d_thread.detach() : d_thread.join();
}

void Worker::run(std::function<void()> action)
{
    if (!d_stuck) {
        std::packaged_task<void()> task(std::move(action));
        std::future<void> done = task.get_future();
        {
            const std::lock_guard lock(d_shared->mutex);
            d_shared->task = std::move(task);
        }
        d_shared->wake.notify_one();
        // Counting ticks, not time, keeps a suspended process from giving up on waking.
        constexpr int ticks = 10;
        const std::chrono::duration<double> tick(d_patience_s / ticks);
        for (int waited = 0; waited < ticks; ++waited) {
            if (done.wait_for(tick) == std::future_status::ready) {
                done.get();
                return;
            }
        }
        d_stuck = true;
    }
    fail("{} has not answered for {:g} s", d_name, d_patience_s);
}

} // namespace gr::irs
