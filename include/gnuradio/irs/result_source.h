// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/surface_description.h>

namespace gr::irs {

/*!
 * \brief Puts a saved result on a surface when the flowgraph starts.
 *
 * Connect `probe` to a sink, and the sink's `applied` back. It sends the configuration
 * until the sink has reported it without doubt.
 */
class IRS_API result_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<result_source>;

    //! SurfaceDescription::load() gives the configuration of a saved result.
    static sptr make(const Configuration& configuration);

    virtual bool applied() const = 0;
    virtual std::string error() const = 0;     //!< the sink's; empty if it has not failed
    virtual std::uint64_t dropped() const = 0; //!< malformed messages
};

} // namespace gr::irs
