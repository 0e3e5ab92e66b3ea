// SPDX-License-Identifier: GPL-3.0-or-later

// A file of its own, because the kernel's termios and the C library's cannot both be
// included.

#include "links/ports/port.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

#include <cmath>

namespace gr::irs {

bool set_custom_baud([[maybe_unused]] int descriptor, [[maybe_unused]] int baud)
{
#ifdef TCGETS2
    termios2 settings = {};
    if (ioctl(descriptor, TCGETS2, &settings) != 0) {
        return false;
    }
    settings.c_cflag = (settings.c_cflag & ~(CBAUD | CIBAUD)) | BOTHER;
    settings.c_ispeed = settings.c_ospeed = baud;
    return ioctl(descriptor, TCSETS2, &settings) == 0 &&
           ioctl(descriptor, TCGETS2, &settings) == 0 &&
           std::abs(static_cast<double>(settings.c_ospeed) / baud - 1) < 0.02;
#else
    return false;
#endif
}

} // namespace gr::irs
