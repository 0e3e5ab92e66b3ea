// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/api.h>
#include <gnuradio/irs/timing.h>
#include <gnuradio/sync_block.h>

namespace gr::irs {

/*!
 * \brief Pairs power with probes, by the timing rule.
 *
 * It takes the readings of a power_meter and a sink's reports on `applied`. A probe that
 * the surface certainly held for long enough comes out on `measurement`. Any other is
 * void, and `pace` tells the sequencer to send it again. If the run cannot go on,
 * whichever block it failed in, the cause comes out on `error`.
 */
class IRS_API probe_sync : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<probe_sync>;

    /*!
     * \param timing         the rule's settings
     * \param length         samples per reading, as in the power_meter
     * \param stop_when_done end the flowgraph when the run is done or has failed
     */
    static sptr make(const Timing& timing, int length, bool stop_when_done = true);

    //! With a second input, for the second output of power_meter::make_for_bands().
    static sptr make_for_bands(const Timing& timing,
                               int length,
                               int bands,
                               bool stop_when_done = true);

    virtual std::uint64_t voided() const = 0;    //!< windows voided in this run
    virtual std::uint64_t overflows() const = 0; //!< gaps in the stream during this run
    virtual std::string error() const = 0; //!< why the run failed; empty if it has not
    virtual std::uint64_t dropped() const = 0; //!< malformed messages and tags
    virtual std::uint64_t run() const = 0;     //!< the number of this run
    //! The probes that the sink has reported in this run.
    virtual std::uint64_t spent() const = 0;
};

} // namespace gr::irs
