// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace gr::irs {

//! A stream of bytes to a board and back. A lost connection throws std::runtime_error.
class Port
{
public:
    struct Traits {
        std::string name = {};
        int baud = 0; //!< no command is slower than this; 0 if unknown
        //! No command is faster than `baud` either, as on a UART but not on native USB.
        bool paced = false;
        bool serial = false;
    };

    virtual ~Port() = default;
    virtual Traits traits() const = 0;

    //! How many bytes it took within `timeout_ns`.
    virtual std::size_t write(std::string_view bytes, std::int64_t timeout_ns) = 0;
    //! What has arrived, as soon as there is something; nothing after `timeout_ns`.
    virtual std::string read(std::int64_t timeout_ns) = 0;
    //! Bytes that the kernel has not yet sent, or on TCP not yet had acknowledged.
    virtual std::size_t unsent() = 0;
};

//! Raw, 8N1, no flow control, and for this process alone.
std::unique_ptr<Port> open_serial(const std::string& path, int baud);

//! `baud` is that of a serial line behind the server, or 0.
std::unique_ptr<Port> open_tcp(const std::string& host, int port, int baud);

//! For rates that termios has no name for. False if the driver cannot come close.
bool set_custom_baud(int descriptor, int baud);

} // namespace gr::irs
