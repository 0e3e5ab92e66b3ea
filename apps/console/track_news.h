// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/track.h>

namespace gr::irs::app {

//! Says on stderr what happens to a tracked link, each event once.
class TrackNews
{
public:
    void tell(const Track& track);

private:
    std::uint64_t d_told_until = 0; //!< in probes
};

//! One line on how the link has fared.
std::string track_text(const Track& track);

} // namespace gr::irs::app
