// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/surface_description.h>

namespace gr::irs {

/*!
 * \brief Puts a saved result on a surface when the flowgraph starts.
 *
 * Connect `probe` to a sink, and the sink's `applied` back. It sends the configuration
 * until the sink has reported it without doubt. Of several saved beams, select() or a
 * number on `select` puts another on the surface while the flowgraph runs.
 */
class IRS_API result_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<result_source>;

    //! SurfaceDescription::load() gives the configuration of a saved result.
    static sptr make(const Configuration& configuration);

    //! Beams are numbered from 0, and the one that is `selected` is sent at the start.
    static sptr make_for_beams(const std::vector<Configuration>& beams, int selected = 0);

    //! Throws std::invalid_argument if there is no such beam, and then changes nothing.
    virtual void select(int beam) = 0;
    virtual int selected() const = 0;

    virtual bool applied() const = 0;          //!< the selected beam is on the surface
    virtual std::string error() const = 0;     //!< the sink's; empty if it has not failed
    virtual std::uint64_t dropped() const = 0; //!< malformed messages
};

} // namespace gr::irs
