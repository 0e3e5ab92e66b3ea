// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/surface_description.h>

namespace gr::irs {

/*!
 * \brief What the blocks that drive a physical surface have in common.
 *
 * The input `probe` takes a probe, or a bare vector with one state per element or per
 * group. The output `applied` reports between which moments each took effect, or carries
 * `error` if it does not fit or the device has failed. Only the device's failure, or a
 * planned probe that does not fit, ends a run. A sink paces itself. make() opens
 * the device, and throws if it cannot; it stays open until the block is destroyed.
 */
class IRS_API surface_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<surface_sink>;

    //! How many messages were malformed, did not fit the surface or found the queue full.
    virtual std::uint64_t dropped() const = 0;
};

} // namespace gr::irs
