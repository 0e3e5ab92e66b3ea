// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

//! Drives a surface whose wire format is sent as bytes, over a serial port, at 8N1.
class IRS_API serial_sink : public surface_sink
{
public:
    using sptr = std::shared_ptr<serial_sink>;

    //! `port` is a path such as /dev/ttyUSB0. A `baud` of 0 takes the description's.
    static sptr
    make(const SurfaceDescription& surface, const std::string& port, int baud = 0);
};

} // namespace gr::irs
