// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gr::irs {

struct ConnectionLost : std::runtime_error {
    using std::runtime_error::runtime_error;
};

//! Carries bytes to a board and back, or throws ConnectionLost.
class Port
{
public:
    enum class Kind { serial, tcp, udp, program };

    struct Traits {
        std::string name = {};
        int baud = 0; //!< no command is slower than this; 0 if unknown
        //! No command is faster than `baud` either, as on a UART but not on native USB.
        bool paced = false;
        Kind kind = Kind::tcp;
    };

    virtual ~Port() = default;
    virtual Traits traits() const = 0;

    //! How many bytes it took within `timeout_ns`.
    virtual std::size_t write(std::string_view bytes, std::int64_t timeout_ns) = 0;
    //! What has arrived, as soon as there is something; nothing after `timeout_ns`.
    virtual std::string read(std::int64_t timeout_ns) = 0;
    //! Bytes that the kernel has not yet sent, or on TCP not yet had acknowledged, or
    //! that a program has not yet read.
    virtual std::size_t unsent() = 0;
    //! Connects anew after the board has hung up. False if this kind of port cannot.
    virtual bool reconnect() { return false; }
};

//! Raw, 8N1, no flow control, and for this process alone.
std::unique_ptr<Port> open_serial(const std::string& path, int baud);

//! `baud` is that of a serial line behind the server, or 0.
std::unique_ptr<Port> open_tcp(const std::string& host, int port, int baud);

//! Each write is one datagram, and each read returns one.
std::unique_ptr<Port> open_udp(const std::string& host, int port, int baud);

//! Starts a program, without a shell, and speaks to its standard input and output.
//! `command` is its path or name and then any arguments, with quotes round those that
//! hold spaces. The program and its own children end when the port is destroyed.
std::unique_ptr<Port> open_program(const std::string& command, int baud);

//! For rates that termios has no name for. False if the driver cannot come close.
bool set_custom_baud(int descriptor, int baud);

} // namespace gr::irs
