// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::irs {

//! How a search that tracks has fared.
struct Track {
    struct Event {
        std::uint64_t probes = 0; //!< measured by then
        //! "began": the first beam is aimed. "lost": the beam no longer beats random
        //! probes. "recovered": there is a beam again. "level": the power fell, but the
        //! beam holds.
        std::string kind = {};
    };

    bool following = false; //!< false while it aims, at first or after a loss
    std::uint64_t losses = 0;
    std::uint64_t began = 0; //!< probes that the first aim took; 0 until it is over
    std::vector<Event> events = {}; //!< in order; of more than 1000, the last 1000
};

} // namespace gr::irs
