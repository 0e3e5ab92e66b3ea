// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/open_link.h"

#include "links/byte_link.h"
#include "links/gpio_link.h"
#include "links/panels_link.h"

#include <algorithm>
#include <charconv>

namespace gr::irs {
namespace {

constexpr int default_baud = 115200;

bool starts(const std::string& port, const char* start)
{
    return port.rfind(start, 0) == 0;
}

std::unique_ptr<Link> open_board(const Description& board, const std::string& port)
{
    if (is_usrp_port(port)) {
        refuse("a USRP's pins need a flowgraph with that radio, and cannot be one of "
               "several panels");
    }
    // A port of the wrong family is refused by its link, which says what the board needs.
    const bool takes_bytes = starts(port, "/dev/tty") || starts(port, "tcp:") ||
                             starts(port, "udp:") || starts(port, "exec:");
    if (!takes_bytes && (has_pins(board) || starts(port, "gpiochip"))) {
        return make_gpio_link(board, port);
    }
    return make_byte_link(board, open_port(board, port));
}

} // namespace

std::pair<std::string, int> split_address(const std::string& port)
{
    const std::string address = port.substr(4);
    const std::size_t colon = address.rfind(':');
    const char* end = address.data() + address.size();
    int number = 0;
    if (colon == std::string::npos ||
        std::from_chars(&address[colon] + 1, end, number).ptr != end || number == 0) {
        refuse("the port is '{}', expected {}HOST:PORT", port, port.substr(0, 4));
    }
    const bool bracketed = colon >= 2 && address[0] == '[' && address[colon - 1] == ']';
    return { bracketed ? address.substr(1, colon - 2) : address.substr(0, colon),
             number };
}

bool is_usrp_port(const std::string& port)
{
    return port == "usrp" || starts(port, "usrp:");
}

int serial_baud(const Description& board, int baud)
{
    const int described = make_byte_format(board)->traits().baud;
    return baud != 0        ? in_range("the baud rate", baud, min_baud, max_baud)
           : described != 0 ? described
                            : default_baud;
}

std::unique_ptr<Port> open_port(const Description& board, const std::string& port)
{
    const int described = make_byte_format(board)->traits().baud;
    if (starts(port, "tcp:") || starts(port, "udp:")) {
        const auto [host, number] = split_address(port);
        return (starts(port, "tcp:") ? open_tcp : open_udp)(host, number, described);
    }
    if (starts(port, "exec:")) {
        return open_program(port.substr(5), described);
    }
    return open_serial(port, serial_baud(board));
}

std::unique_ptr<Link> open_link(const Description& surface,
                                const std::vector<std::string>& ports)
{
    const std::size_t panels = std::max<std::size_t>(surface.panels.size(), 1);
    if (ports.size() != panels) {
        refuse("{} ports, expected one for each of the {} panels of {}",
               ports.size(),
               panels,
               surface.name);
    }
    if (surface.panels.empty()) {
        return open_board(surface, ports[0]);
    }
    return make_panels_link(
        surface, [&](std::size_t i) { return open_board(surface.panels[i], ports[i]); });
}

} // namespace gr::irs
