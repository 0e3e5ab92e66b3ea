// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

//! Drives a surface, or several panels at once, over ports that are written as on the
//! command line.
class IRS_API port_sink : public surface_sink
{
public:
    using sptr = std::shared_ptr<port_sink>;

    //! `ports` has one for each panel, from the left: the path of a serial port,
    //! tcp:HOST:PORT, udp:HOST:PORT, exec:PROGRAM, or a gpiochip. `exec:` starts that
    //! program, so never take a port from a file that you do not trust.
    static sptr make(const SurfaceDescription& surface,
                     const std::vector<std::string>& ports);
};

} // namespace gr::irs
