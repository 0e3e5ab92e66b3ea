// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/api.h>
#include <gnuradio/irs/packets.h>

#include <optional>

namespace gr::irs {

/*!
 * \brief Turns each `length` complex samples into one reading of their mean power.
 *
 * No reading spans lost samples: where an `rx_time` tag jumps, the unfinished reading is
 * discarded. On the output, `rx_time` is the time of a reading's first sample and
 * `rx_rate` the rate of readings. Other tags move to the reading that holds their sample.
 */
class IRS_API power_meter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<power_meter>;

    /*!
     * \param rate_hz    sample rate; an `rx_rate` tag overrides it
     * \param length     samples per reading
     * \param tone_hz    if given, only the tone at this offset counts: DC is removed, and
     *                   noise counts within about rate_hz / length of the tone
     * \param full_scale a reading whose I or Q comes within 2 % of this is tagged
     *                   `clipped`; 0 turns the check off
     */
    static sptr make(double rate_hz,
                     int length,
                     std::optional<double> tone_hz = {},
                     double full_scale = 0.0);

    //! As make(), but it looks for the tone up to `tone_search_hz` from `tone_hz`,
    //! follows it, and says where it is in `tone` tags. With 0 it does not.
    static sptr make_searching(double rate_hz,
                               int length,
                               std::optional<double> tone_hz,
                               double full_scale,
                               double tone_search_hz);

    //! Also splits each reading by FFT into `bands` of equal width, which come as a
    //! vector on a second output, the lowest frequency first. DC counts in none. `length`
    //! must be a multiple of 8 · bands.
    static sptr
    make_for_bands(double rate_hz, int length, int bands, double full_scale = 0.0);

    //! Malformed tags that were logged and ignored.
    virtual std::uint64_t dropped() const = 0;

    //! Marks our packets in `packet` tags, so that a probe_sync counts only those. Call
    //! it before the start. A meter for a tone refuses.
    virtual void mark_packets(const OwnPackets& packets) = 0;
};

//! One period of a signal to transmit for several bands: an equal tone in each, with a
//! peak amplitude of 1.
IRS_API std::vector<gr_complex> band_comb(int bands);

} // namespace gr::irs
