// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/formats/wire_format.h"
#include "links/mailbox.h"
#include "links/ports/port.h"

namespace gr::irs {

//! A surface that takes commands over a serial port or a socket, and may reply to them.
std::unique_ptr<Link> make_byte_link(const Description& surface,
                                     std::unique_ptr<Port> port);

} // namespace gr::irs
