// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/irs/api.h>

namespace gr::irs {

/*!
 * \brief Sends a run's configurations to a sink, repeats voided ones, and ends with the
 * best.
 *
 * A run begins when the flowgraph starts, and again at any message on `start`. Any
 * message on `finish` ends it early with the best configuration so far. Both go to the
 * estimator as a `request`. Its answers on `plan` go out on `probe` as fast as `pace`
 * allows.
 */
class IRS_API probe_sequencer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<probe_sequencer>;

    static sptr make();

    virtual std::uint64_t dropped() const = 0; //!< malformed messages
};

} // namespace gr::irs
