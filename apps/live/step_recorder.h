// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/surface.h"
#include "timing/step_response.h"

#include <gnuradio/irs/timing.h>
#include <gnuradio/sync_block.h>

namespace gr::irs::app {

//! Finds a strong and a weak configuration among random ones, switches between the two,
//! and keeps the readings round each switch. It is connected as a beamformer is, behind a
//! power_meter, and ends the flowgraph when it has enough.
class step_recorder : virtual public gr::sync_block
{
public:
    static constexpr int scouts = 24; //!< random configurations tried first

    struct Record {
        std::vector<Step> steps;
        bool radio_clock = false; //!< the sink reported on the radio's clock
        std::string error;
    };

    static std::shared_ptr<step_recorder>
    make(const Surface& surface, const Timing& timing, int length, int switches);

    virtual int measured() const = 0;  //!< scouts and switches
    virtual Record record() const = 0; //!< once the flowgraph has stopped
    virtual std::uint64_t dropped() const = 0;
};

} // namespace gr::irs::app
