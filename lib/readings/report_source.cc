// SPDX-License-Identifier: GPL-3.0-or-later

#include "readings/report_source.h"

#include "base/checks.h"
#include "base/file_handle.h"
#include "files/cell.h"
#include "links/open_link.h"
#include "readings/report_line.h"

#include <fcntl.h>
#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

namespace gr::irs {
namespace {

using SharedFile = std::shared_ptr<FileHandle>;

std::string errno_text() { return std::generic_category().message(errno); }

std::string read_waiting(const SharedFile& file)
{
    std::string bytes(max_report_bytes, '\0');
    bytes.resize(std::max<ssize_t>(read(file->get(), bytes.data(), bytes.size()), 0));
    return bytes;
}

ReportSource from_port(const std::shared_ptr<Port>& port, const char* advice, bool serial)
{
    return { [port](std::int64_t timeout_ns) { return port->read(timeout_ns); },
             advice,
             serial };
}

SharedFile bind_udp(const std::string& source)
{
    const auto [host, port] = split_address(source);
    addrinfo hints = {};
    hints.ai_socktype = SOCK_DGRAM;
    hints.ai_flags = AI_NUMERICSERV;
    // Senders that are told a name use IPv4.
    hints.ai_family = host.find(':') == host.npos ? AF_INET : AF_INET6;
    addrinfo* found = nullptr;
    const std::string service = std::to_string(in_range("the UDP port", port, 1, 65535));
    if (const int error = getaddrinfo(host.c_str(), service.c_str(), &hints, &found)) {
        fail("{}: cannot find the host ({})", source, gai_strerror(error));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> address(found, freeaddrinfo);
    auto file = std::make_shared<FileHandle>(
        socket(found->ai_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    if (!*file || bind(file->get(), found->ai_addr, found->ai_addrlen) != 0) {
        fail("{}: cannot listen there ({}); HOST is an address of this computer, and no "
             "other program may hold the port",
             source,
             errno_text());
    }
    return file;
}

ReportSource listen_on_udp(const std::string& source)
{
    return { [file = bind_udp(source)](std::int64_t timeout_ns) {
                std::string bytes =
                    is_ready(file->get(), POLLIN, timeout_ns) ? read_waiting(file) : "";
                // One object that is spread over several lines.
                if (trim(bytes.substr(0, bytes.find_first_of("\r\n"))) == "{") {
                    std::replace(bytes.begin(), bytes.end(), '\n', ' ');
                    std::replace(bytes.begin(), bytes.end(), '\r', ' ');
                }
                return bytes + '\n';
            },
             "does the sender use this address and port?" };
}

//! Reads a FIFO, through any number of writers, or what is added to a plain file.
ReportSource follow_file(const std::string& path, bool plain)
{
    const auto file = std::make_shared<FileHandle>(
        open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (!*file) {
        fail("{}: cannot open it ({})", path, errno_text());
    }
    const off_t end = plain ? lseek(file->get(), 0, SEEK_END) : 0;
    char last = '\n';
    const bool mid_line =
        end > 0 && pread(file->get(), &last, 1, end - 1) == 1 && last != '\n';
    const auto read_some = [file, plain](std::int64_t timeout_ns) {
        if (!is_ready(file->get(), POLLIN, timeout_ns)) {
            return std::string();
        }
        std::string bytes = read_waiting(file);
        if (bytes.empty()) {
            struct stat facts = {};
            if (plain && fstat(file->get(), &facts) == 0 &&
                facts.st_size < lseek(file->get(), 0, SEEK_CUR)) {
                lseek(file->get(), 0, SEEK_SET); // Its writer has begun it anew.
            }
            // At their end, both kinds are always ready.
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
        return bytes;
    };
    return { read_some,
             plain ? "only lines that are added to a file during the run count"
                   : "is its writer running, and does it flush each line?",
             mid_line };
}

} // namespace

ReportSource open_report_source(const std::string& source)
{
    if (source.rfind("exec:", 0) == 0) {
        return from_port(open_program(source.substr(5), 0),
                         "does the program flush each line?",
                         false);
    }
    if (source.rfind("udp:", 0) == 0) {
        return listen_on_udp(source);
    }
    struct stat facts = {};
    const bool exists = stat(source.c_str(), &facts) == 0;
    const std::size_t at = source.rfind('@');
    const std::optional<double> baud =
        exists || at == source.npos ? std::nullopt : to_number(source.substr(at + 1));
    // The user's own terminal must not be made raw.
    struct stat input = {};
    const bool typed = fstat(STDIN_FILENO, &input) == 0 && input.st_rdev == facts.st_rdev;
    if (baud || (S_ISCHR(facts.st_mode) && !typed)) {
        return from_port(
            open_serial(baud ? source.substr(0, at) : source,
                        in_range("the baud rate", baud.value_or(115200), 50, 1e8)),
            "is the baud rate right? Give it as PATH@BAUD",
            true);
    }
    if (S_ISDIR(facts.st_mode)) {
        refuse("{} is a folder, expected a FIFO, a file or a serial port", source);
    }
    return follow_file(source, S_ISREG(facts.st_mode));
}

} // namespace gr::irs
