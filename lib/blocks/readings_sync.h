// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/readings.h>

namespace gr::irs {

/*!
 * Measures a sequencer's probes with LinkReadings, one at a time and on a thread of its
 * own.
 *
 * It stands between the sequencer and the sink, so `probe` goes both in and out. It also
 * takes the sequencer's `request`, the sink's `applied` and report_ports(), and gives
 * `measurement`, `pace` and `error` as a probe_sync does.
 */
class readings_sync : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<readings_sync>;

    //! Each empty source is an input.
    static sptr make(const ReadingsSettings& settings, bool stop_when_done);

    virtual const LinkReadings& readings() const = 0;
    virtual const std::vector<pmt::pmt_t>& report_ports() const = 0;
    virtual std::string error(std::uint64_t run) const = 0;   //!< why it failed, or ""
    virtual std::uint64_t spent(std::uint64_t run) const = 0; //!< as in Status
    virtual std::uint64_t dropped() const = 0;
};

} // namespace gr::irs
