// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/mailbox.h"
#include "links/ports/port.h"
#include "surface/description.h"

namespace gr::irs {

//! How often a saved beam is sent, since a surface on pins may miss one unnoticed.
constexpr int repeats_of_best = 3;

// A port is written as on the command line: the path of a serial port, tcp:HOST:PORT,
// udp:HOST:PORT, exec:PROGRAM, or the name or label of a gpiochip.

//! The host and the port of SCHEME:HOST:PORT. An IPv6 host stands in brackets.
std::pair<std::string, int> split_address(const std::string& port);

//! True for `usrp` and `usrp:BANK`, which only a flowgraph with that radio can drive.
bool is_usrp_port(const std::string& port);

//! `baud`, or if that is 0 the description's rate, or else the usual one.
int serial_baud(const Description& board, int baud = 0);

//! For a board that takes bytes.
std::unique_ptr<Port> open_port(const Description& board, const std::string& port);

//! `ports` has one for each panel of the surface.
std::unique_ptr<Link> open_link(const Description& surface,
                                const std::vector<std::string>& ports);

} // namespace gr::irs
