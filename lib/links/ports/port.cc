// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/ports/port.h"

#include "base/checks.h"
#include "base/file_handle.h"

#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/serial_port.hpp>
#include <linux/serial.h>
#include <poll.h>
#include <sys/file.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <thread>

namespace gr::irs {
namespace {

namespace asio = boost::asio;
using Error = boost::system::error_code;
using namespace std::chrono_literals;

std::string last_error() { return std::generic_category().message(errno); }

template <typename Stream>
class StreamPort : public Port
{
public:
    explicit StreamPort(Traits traits) : d_stream(d_context), d_traits(std::move(traits))
    {
    }

    Traits traits() const override { return d_traits; }

    std::size_t write(std::string_view bytes, std::int64_t timeout_ns) override
    {
        return transfer(timeout_ns, [&](auto handler) {
            const auto buffer = asio::buffer(bytes.data(), bytes.size());
            if constexpr (datagrams) {
                d_stream.async_send(buffer, handler);
            } else {
                d_stream.async_write_some(buffer, handler);
            }
        });
    }

    std::string read(std::int64_t timeout_ns) override
    {
        // Asio rounds a timeout up to whole milliseconds, which would leave the wire idle
        // while a command waits to be sent ahead.
        if (!is_ready(d_stream.native_handle(), POLLIN, timeout_ns)) {
            return {};
        }
        constexpr std::int64_t ready_ns = 1'000'000;
        const std::size_t count = transfer(ready_ns, [&](auto handler) {
            if constexpr (datagrams) {
                d_stream.async_receive(asio::buffer(d_buffer), handler);
            } else {
                d_stream.async_read_some(asio::buffer(d_buffer), handler);
            }
        });
        return { d_buffer.data(), count };
    }

    std::size_t unsent() override { return queued(); }

protected:
    std::size_t queued()
    {
        int count = 0;
        return ioctl(d_stream.native_handle(), TIOCOUTQ, &count) == 0 ? count : 0;
    }

    //! Runs the operation that was started, and calls `cancel` if it takes too long.
    template <typename Cancel>
    void finish(std::chrono::nanoseconds timeout, const Cancel& cancel)
    {
        d_context.restart();
        d_context.run_for(timeout);
        if (!d_context.stopped()) {
            cancel();
            d_context.run();
        }
    }

    asio::io_context d_context;
    Stream d_stream;
    Traits d_traits;

private:
    static constexpr bool datagrams = std::is_same_v<Stream, asio::ip::udp::socket>;

    template <typename Start>
    std::size_t transfer(std::int64_t timeout_ns, const Start& start)
    {
        Error error;
        std::size_t count = 0;
        start([&](const Error& result, std::size_t bytes) {
            error = result;
            count = bytes;
        });
        finish(std::chrono::nanoseconds(timeout_ns), [this] { d_stream.cancel(); });
        if (error && error != asio::error::operation_aborted) {
            throw ConnectionLost(fmt::format(
                "{}: the connection is lost ({}); {}",
                d_traits.name,
                error.message(),
                d_traits.kind == Kind::serial        ? "was the cable unplugged?"
                : !datagrams                         ? "did the board restart?"
                : error == asio::error::message_size ? "a command must fit one datagram"
                                                     : "does the board listen there?"));
        }
        return count;
    }

    std::array<char, datagrams ? 65536 : 4096> d_buffer = {};
};

//! Whether a UART sets the pace. USB modems (ttyACM) and Bluetooth ignore the baud rate.
bool is_uart(const std::string& path)
{
    std::error_code ignored;
    const std::string device = std::filesystem::canonical(path, ignored);
    const auto starts = [&](const char* start) { return device.rfind(start, 0) == 0; };
    return starts("/dev/ttyUSB") || starts("/dev/ttyS") || starts("/dev/ttyAMA") ||
           starts("/dev/ttyTHS") || starts("/dev/ttymxc") || starts("/dev/ttyPS") ||
           starts("/dev/pts/");
}

class SerialPort : public StreamPort<asio::serial_port>
{
public:
    SerialPort(const std::string& path, int baud)
        : StreamPort({ path, baud, is_uart(path), Kind::serial })
    {
        claim(path);
        make_raw();
        Error error;
        d_stream.set_option(asio::serial_port::baud_rate(baud), error);
        if (error && !set_custom_baud(d_stream.native_handle(), baud)) {
            fail("{}: the port cannot run at {} baud", path, baud);
        }
        ask_for_low_latency();
        tcflush(d_stream.native_handle(), TCIFLUSH);
        ioctl(d_stream.native_handle(), TIOCEXCL);
    }

    ~SerialPort() override
    {
        // close() would wait 30 s for a board that has stopped reading.
        for (int i = 0; i < 20 && queued() > 0; ++i) {
            std::this_thread::sleep_for(10ms);
        }
        if (queued() > 0) {
            tcflush(d_stream.native_handle(), TCOFLUSH);
        }
        ioctl(d_stream.native_handle(), TIOCNXCL);
    }

private:
    // Asio's open() would change the settings of a port that another program holds.
    void claim(const std::string& path)
    {
        const char* const busy = "the port is busy; close the program that has it open";
        const int descriptor =
            open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
        if (descriptor < 0) {
            const int cause = errno;
            fail("{}: {}",
                 path,
                 cause == EBUSY ? busy
                 : cause == ENOENT
                     ? "no such port; is the cable in? See ls /dev/serial/by-id"
                 : cause == EACCES
                     ? "permission denied; join the port's group, often dialout"
                     : last_error());
        }
        if (isatty(descriptor) == 0) {
            close(descriptor);
            fail("{}: not a serial port", path);
        }
        d_stream.assign(descriptor);
        // TIOCEXCL does not keep root out, and a lock does not keep out those who ignore
        // it.
        if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            fail("{}: {}", path, busy);
        }
    }

    void make_raw()
    {
        termios settings = {};
        tcgetattr(d_stream.native_handle(), &settings);
        cfmakeraw(&settings);
        settings.c_iflag &= ~(IXOFF | IXANY);
        // Without HUPCL, DTR stays up after closing, so the next opening resets no
        // Arduino.
        settings.c_cflag &= ~(CSTOPB | CRTSCTS | HUPCL);
        settings.c_cflag |= CLOCAL | CREAD;
        if (tcsetattr(d_stream.native_handle(), TCSANOW, &settings) != 0) {
            fail("{}: cannot set the port up: {}", d_traits.name, last_error());
        }
    }

    // Shortens FTDI's 16 ms timer. Many drivers have no such setting.
    void ask_for_low_latency()
    {
        serial_struct settings = {};
        if (ioctl(d_stream.native_handle(), TIOCGSERIAL, &settings) == 0) {
            settings.flags |= ASYNC_LOW_LATENCY;
            ioctl(d_stream.native_handle(), TIOCSSERIAL, &settings);
        }
    }
};

template <typename Protocol>
class NetworkPort : public StreamPort<typename Protocol::socket>
{
public:
    NetworkPort(const std::string& host, int port, int baud)
        : StreamPort<typename Protocol::socket>(
              { fmt::format("{}:{}", host, port),
                baud,
                false,
                is_tcp ? Port::Kind::tcp : Port::Kind::udp }),
          d_host(host),
          d_service(std::to_string(port))
    {
        const char* const protocol = is_tcp ? "TCP" : "UDP";
        if (host.empty()) {
            refuse("the {} host has no name", protocol);
        }
        in_range(fmt::format("the {} port", protocol).c_str(), port, 1, 65535);
        connect();
    }

    bool reconnect() override
    {
        if (is_tcp) {
            connect();
        }
        return is_tcp;
    }

private:
    static constexpr bool is_tcp = std::is_same_v<Protocol, asio::ip::tcp>;

    void connect()
    {
        using Resolver = typename Protocol::resolver;
        using Endpoint = typename Protocol::endpoint;
        auto& socket = this->d_stream;
        Error error;
        const auto found =
            Resolver(this->d_context)
                .resolve(d_host, d_service, Resolver::numeric_service, error);
        std::vector<Endpoint> addresses(found.begin(), found.end());
        // Any address of a name "connects" over UDP, and boards listen on IPv4.
        if (!is_tcp) {
            std::stable_partition(addresses.begin(),
                                  addresses.end(),
                                  [](const Endpoint& e) { return e.address().is_v4(); });
        }
        if (!error) {
            asio::async_connect(
                socket, addresses, [&](const Error& result, const Endpoint&) {
                    error = result;
                });
            this->finish(3s, [&] { socket.close(); });
        }
        if (error) {
            fail("{}: cannot connect ({}); check the address, and that the board is on",
                 this->d_traits.name,
                 error == asio::error::operation_aborted ? "no answer" : error.message());
        }
        if (is_tcp) {
            socket.set_option(asio::ip::tcp::no_delay(true));
        }
    }

    const std::string d_host;
    const std::string d_service;
};

} // namespace

std::unique_ptr<Port> open_serial(const std::string& path, int baud)
{
    if (path.empty()) {
        refuse("the serial port has no name, expected a path such as /dev/ttyUSB0");
    }
    return std::make_unique<SerialPort>(path, baud);
}

std::unique_ptr<Port> open_tcp(const std::string& host, int port, int baud)
{
    return std::make_unique<NetworkPort<asio::ip::tcp>>(host, port, baud);
}

std::unique_ptr<Port> open_udp(const std::string& host, int port, int baud)
{
    return std::make_unique<NetworkPort<asio::ip::udp>>(host, port, baud);
}

} // namespace gr::irs
