// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/link_thread.h"

#include <utility>

namespace gr::irs {

LinkThread::LinkThread(Link& link, std::function<void(const std::string&)> warn)
    : d_mailbox(
          [this](const Applied& applied) {
              const std::lock_guard lock(d_mutex);
              d_report = applied;
              d_changed.notify_all();
          },
          std::move(warn)),
      d_thread([this, &link] { serve(link); })
{
}

LinkThread::~LinkThread()
{
    d_mailbox.close(0);
    d_thread.join();
}

void LinkThread::serve(Link& link)
{
    try {
        link.serve(d_mailbox);
    } catch (const Stopped&) {
        return;
    } catch (const std::exception&) {
        const std::lock_guard lock(d_mutex);
        d_failure = std::current_exception();
        d_changed.notify_all();
    }
}

std::optional<Applied> LinkThread::await_report(std::int64_t timeout_ns)
{
    std::unique_lock lock(d_mutex);
    d_changed.wait_for(lock, std::chrono::nanoseconds(timeout_ns), [this] {
        return d_report || d_failure;
    });
    if (d_failure) {
        std::rethrow_exception(d_failure);
    }
    return std::exchange(d_report, {});
}

} // namespace gr::irs
