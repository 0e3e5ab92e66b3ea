// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/irs/api.h>
#include <gnuradio/irs/radio_settings.h>

#include <optional>

namespace gr::irs {

/*!
 * \brief Any receiver, set up for measuring power.
 *
 * Automatic gain is off, a USRP delivers in short packets, and a radio that does not tune
 * or lock as asked throws. For a surface on a USRP's pins, connect the sink's `command`
 * to the input of that name.
 *
 * A driver that fails or hangs later ends the stream, and with it the flowgraph. Its
 * words are logged, and are the error() here and in a beamformer's status.
 *
 * With `transmit`, samples that were captured while the transmitter had run dry come out
 * as NaN, so that their windows are void.
 */
class IRS_API radio_source : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<radio_source>;

    static sptr make(const RadioSettings& settings);

    virtual double rate_hz() const = 0;                //!< as the radio granted it
    virtual std::optional<double> tone_hz() const = 0; //!< for the beamformer
    virtual std::string usrp() const = 0; //!< the motherboard, such as B210; else empty
    //! For Timing. 0 for samples from a radio that was started elsewhere.
    virtual double warmup_s() const = 0;
    //! One line with the device, its rate, and each channel's antenna port, frequency and
    //! gain, as the driver read them back.
    virtual std::string granted() const = 0;
    virtual std::string error() const = 0; //!< why the radio failed; empty if it has not
};

} // namespace gr::irs
