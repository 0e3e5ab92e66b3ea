// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

//! Drives a surface whose wire format is sent as bytes, as a TCP client.
class IRS_API tcp_sink : public surface_sink
{
public:
    using sptr = std::shared_ptr<tcp_sink>;

    static sptr
    make(const SurfaceDescription& surface, const std::string& host, int port);
};

} // namespace gr::irs
