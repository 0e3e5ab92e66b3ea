// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::irs {

struct RadioFamily {
    const char* name;
    const char* model; //!< how the names of its motherboards start, in lower case
    const char* bank;
    int pins;
    std::size_t depth; //!< timed commands that can wait without blocking the host
    //! After an overrun, UHD restarts the stream by a timed command in the same queue.
    bool timed_restart;
};

//! `radio` is a family (b2xx) or a motherboard (B210). Null if it is neither.
const RadioFamily* find_radio_family(const std::string& radio);

//! The same, but it refuses one that is unknown.
const RadioFamily& radio_family(const std::string& radio);

//! Refuses a motherboard, by UHD's name for it, whose GPIO bank leads to no pins.
void check_has_pins(const std::string& motherboard);

} // namespace gr::irs
