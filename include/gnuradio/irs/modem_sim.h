// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>
#include <gnuradio/irs/modem.h>
#include <gnuradio/sync_block.h>

namespace gr::irs {

/*!
 * \brief Plays a modem: takes received samples, and sends `rsrp_dbm` in a dictionary on
 * `report` once in each period.
 *
 * Its clock is the sample count. A readings_beamformer goes by the host's, so put a
 * throttle before the channel_sim.
 */
class IRS_API modem_sim : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<modem_sim>;

    //! `seed` picks the reports that are markers.
    static sptr make(double rate_hz, const ModemSettings& modem, std::uint64_t seed = 1);
};

} // namespace gr::irs
