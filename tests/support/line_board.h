// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checks.h"
#include "base/file_handle.h"
#include "base/units.h"
#include "files/description.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace gr::irs {

//! Four elements of four states whose commands are lines such as "0 1 2 3".
inline std::string line_board_text(const std::string& wire,
                                   const std::string& timing = "")
{
    return "version: 2\nrows: 1\ncolumns: 4\nlevels: 4\nwire: {format: text, " + wire +
           "}\ntiming: {" + timing + "}\n";
}

inline Description line_board(const std::string& wire, const std::string& timing = "")
{
    return parse_description(line_board_text(wire, timing), "board.yaml");
}

//! A board on a pseudo-terminal or on loopback. It takes lines on a thread of its own,
//! notes when, and answers as it is told.
class LineBoard
{
public:
    enum class On { pty, tcp, udp };
    //! From a line and its number from 0, to the bytes that go back.
    using Respond = std::function<std::string(const std::string& line, int number)>;
    //! At the end of a response, it makes the board close its side.
    static constexpr char hang_up = '\x04';

    static Respond always(const std::string& bytes)
    {
        return [bytes](const std::string&, int) { return bytes; };
    }

    //! `greeting` goes to each new TCP connection.
    LineBoard(On on, Respond respond, std::string greeting = "")
        : d_on(on), d_respond(std::move(respond)), d_greeting(std::move(greeting))
    {
        if (on == On::pty) {
            open_terminal();
        } else {
            open_socket();
        }
        d_thread = std::thread([this] { serve(); });
    }

    ~LineBoard()
    {
        d_stop = true;
        d_thread.join();
    }

    const std::string& port() const { return d_port; }

    //! All lines so far, once there are at least `count` or a minute has passed.
    std::vector<std::string> lines(std::size_t count = 0) const
    {
        std::unique_lock lock(d_mutex);
        d_changed.wait_for(
            lock, std::chrono::minutes(1), [&] { return d_lines.size() >= count; });
        return d_lines;
    }

    //! When the board took that line, on the host's clock.
    std::int64_t taken_ns(std::size_t number) const
    {
        const std::lock_guard lock(d_mutex);
        return d_times_ns.at(number);
    }

private:
    void open_terminal()
    {
        d_line = FileHandle(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
        std::array<char, 64> name = {};
        if (unlockpt(d_line.get()) != 0 ||
            ptsname_r(d_line.get(), name.data(), name.size()) != 0) {
            fail("cannot make a pseudo-terminal");
        }
        d_port = name.data();
        // Without an open far side, the terminal would report a hang-up.
        d_kept = FileHandle(open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    }

    void open_socket()
    {
        const bool tcp = d_on == On::tcp;
        FileHandle handle(
            socket(AF_INET, (tcp ? SOCK_STREAM : SOCK_DGRAM) | SOCK_CLOEXEC, 0));
        sockaddr_in address = { AF_INET, 0, { htonl(INADDR_LOOPBACK) }, {} };
        socklen_t size = sizeof address;
        auto* const plain = reinterpret_cast<sockaddr*>(&address);
        if (bind(handle.get(), plain, size) != 0 ||
            getsockname(handle.get(), plain, &size) != 0 ||
            (tcp && listen(handle.get(), 1) != 0)) {
            fail("cannot listen on loopback");
        }
        d_port =
            fmt::format("{}:127.0.0.1:{}", tcp ? "tcp" : "udp", ntohs(address.sin_port));
        (tcp ? d_kept : d_line) = std::move(handle);
    }

    void serve()
    {
        while (!d_stop) {
            const bool accepting = d_on == On::tcp && d_line.get() < 0;
            pollfd ready = { (accepting ? d_kept : d_line).get(), POLLIN, 0 };
            if (poll(&ready, 1, 5) <= 0) {
                continue;
            }
            if (accepting) {
                d_line =
                    FileHandle(accept4(d_kept.get(), nullptr, nullptr, SOCK_CLOEXEC));
                say(d_greeting);
            } else {
                hear();
            }
        }
    }

    void hear()
    {
        std::array<char, 4096> bytes = {};
        socklen_t size = sizeof d_peer;
        const ssize_t count = d_on == On::udp
                                  ? recvfrom(d_line.get(),
                                             bytes.data(),
                                             bytes.size(),
                                             0,
                                             reinterpret_cast<sockaddr*>(&d_peer),
                                             &size)
                                  : read(d_line.get(), bytes.data(), bytes.size());
        if (count <= 0) {
            d_line = FileHandle();
        }
        for (ssize_t i = 0; i < count; ++i) {
            if (bytes[i] != '\n') {
                d_partial += bytes[i];
                continue;
            }
            std::unique_lock lock(d_mutex);
            const int number = static_cast<int>(d_lines.size());
            d_lines.push_back(d_partial);
            d_times_ns.push_back(host_now_ns());
            d_changed.notify_all();
            lock.unlock();
            say(d_respond(std::exchange(d_partial, {}), number));
        }
    }

    void say(std::string bytes)
    {
        const bool leaves = !bytes.empty() && bytes.back() == hang_up;
        bytes.resize(bytes.size() - (leaves ? 1 : 0));
        if (!bytes.empty()) {
            const auto* const peer =
                d_on == On::udp ? reinterpret_cast<sockaddr*>(&d_peer) : nullptr;
            // A host that has left is no fault of the board's.
            [[maybe_unused]] const ssize_t sent =
                d_on == On::pty ? write(d_line.get(), bytes.data(), bytes.size())
                                : sendto(d_line.get(),
                                         bytes.data(),
                                         bytes.size(),
                                         MSG_NOSIGNAL,
                                         peer,
                                         peer != nullptr ? sizeof d_peer : 0);
        }
        if (leaves) {
            d_line = FileHandle();
        }
    }

    const On d_on;
    const Respond d_respond;
    const std::string d_greeting;
    std::string d_port;
    FileHandle d_line;
    FileHandle d_kept; //!< the terminal's far side, or the listening socket
    sockaddr_in d_peer = {};
    std::string d_partial;
    mutable std::mutex d_mutex;
    mutable std::condition_variable d_changed;
    std::vector<std::string> d_lines;
    std::vector<std::int64_t> d_times_ns;
    std::atomic<bool> d_stop = false;
    std::thread d_thread;
};

} // namespace gr::irs
