// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/mailbox.h"
#include "surface/description.h"

#include <atomic>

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

//! Refuses a motherboard, by UHD's name for it, whose GPIO bank leads to no pins.
void check_has_pins(const std::string& motherboard);

//! One write to a register of a GPIO bank.
struct GpioCommand {
    const char* attribute; //!< CTRL, DDR or OUT
    std::uint32_t value;
    std::uint32_t mask;
    std::optional<std::int64_t> radio_ns = {}; //!< nothing: as soon as it arrives
};

//! The host's time when the radio's driver had taken some commands; 0 until then.
using Receipt = std::shared_ptr<const std::atomic<std::int64_t>>;

//! Passes commands to the radio's driver in order, and leaves no command time set.
using SendCommands =
    std::function<Receipt(const std::string& bank, const std::vector<GpioCommand>&)>;

//! A surface on a USRP's GPIO pins. An empty `bank` is the family's usual one.
std::unique_ptr<Link> make_usrp_link(const Description& surface,
                                     const std::string& radio,
                                     const std::string& bank,
                                     SendCommands send);

} // namespace gr::irs
