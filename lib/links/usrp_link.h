// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/mailbox.h"
#include "links/usrp_family.h"
#include "surface/description.h"

#include <atomic>

namespace gr::irs {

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
