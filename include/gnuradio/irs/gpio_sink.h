// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

//! Drives a surface with the wire format pins, shift or index on a Linux gpiochip. The
//! description's pins are line offsets. Their levels are certain only while the block
//! exists.
class IRS_API gpio_sink : public surface_sink
{
public:
    using sptr = std::shared_ptr<gpio_sink>;

    //! `chip` is a name (gpiochip0), a path, or a label (pinctrl-rp1).
    static sptr make(const SurfaceDescription& surface, const std::string& chip);
};

} // namespace gr::irs
