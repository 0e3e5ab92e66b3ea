// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>

namespace gr::irs {

//! What a power meter that looks for its tone knows of it.
struct Tone {
    double tuned_hz = 0.0;               //!< what the readings measure
    std::optional<double> found_hz = {}; //!< where it was last seen
    //! It is the only line in range, or its power has been seen to vary.
    bool sure = false;
    //! How often the meter has gone over to another line. Readings from before that did
    //! not measure the tone.
    std::uint64_t moves = 0;
};

} // namespace gr::irs
