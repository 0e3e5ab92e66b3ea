// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/descriptor.h"

#include <unistd.h>

namespace gr::irs {

Descriptor::~Descriptor()
{
    if (d_number >= 0) {
        close(d_number);
    }
}

} // namespace gr::irs
