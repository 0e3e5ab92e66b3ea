// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/mailbox.h"

#include <thread>

namespace gr::irs {

//! Serves a link on a thread of its own for as long as it exists, one probe at a time.
class LinkThread
{
public:
    LinkThread(Link& link, std::function<void(const std::string&)> warn);
    ~LinkThread();

    Mailbox& mailbox() { return d_mailbox; }

    //! The report on the probe that was pushed, or nothing if none comes in time. Throws
    //! the link's failure.
    std::optional<Applied> await_report(std::int64_t timeout_ns);

private:
    void serve(Link& link);

    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::optional<Applied> d_report;
    std::exception_ptr d_failure;
    Mailbox d_mailbox;
    std::thread d_thread;
};

} // namespace gr::irs
