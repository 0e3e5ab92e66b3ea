// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/file_handle.h"

#include <unistd.h>

namespace gr::irs {

FileHandle::~FileHandle()
{
    if (d_number >= 0) {
        close(d_number);
    }
}

} // namespace gr::irs
