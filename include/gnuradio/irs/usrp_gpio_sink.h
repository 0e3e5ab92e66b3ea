// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/surface_sink.h>

namespace gr::irs {

/*!
 * \brief Drives a surface with the wire format pins, shift or index on a USRP's GPIO.
 *
 * Connect the output `command` to that of the USRP Source, and to no block that stores
 * messages. Commands are timed once a probe has brought the radio's clock. The
 * description's pins are bit numbers of the bank.
 */
class IRS_API usrp_gpio_sink : public surface_sink
{
public:
    using sptr = std::shared_ptr<usrp_gpio_sink>;

    /*!
     * \param surface the surface
     * \param radio   b2xx, x3xx, n3xx, e320, e31x, x4xx or other; sets the number of pins
     *                and of commands that may wait in the radio
     * \param bank    the GPIO bank; empty for the radio's usual one
     */
    static sptr make(const SurfaceDescription& surface,
                     const std::string& radio = "b2xx",
                     const std::string& bank = "");
};

} // namespace gr::irs
