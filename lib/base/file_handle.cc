// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/file_handle.h"

#include <poll.h>
#include <unistd.h>

namespace gr::irs {

FileHandle::~FileHandle()
{
    if (d_number >= 0) {
        close(d_number);
    }
}

bool is_ready(int descriptor, short event, std::int64_t timeout_ns)
{
    pollfd wanted = { descriptor, event, 0 };
    const timespec timeout = { static_cast<time_t>(timeout_ns / 1'000'000'000),
                               static_cast<long>(timeout_ns % 1'000'000'000) };
    return ppoll(&wanted, 1, &timeout, nullptr) > 0;
}

} // namespace gr::irs
