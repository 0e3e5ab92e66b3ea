// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/expect.h"
#include "support/line_board.h"
#include "support/link_bench.h"
#include "support/scratch.h"

namespace gr::irs {
namespace {

//! Reads until `count` bytes have come, or a minute has passed.
std::string read_bytes_from(Port& port, std::size_t count)
{
    std::string bytes;
    for (int i = 0; i < 600 && bytes.size() < count; ++i) {
        bytes += port.read(to_ns(0.1));
    }
    return bytes;
}

std::unique_ptr<Port> port_named(const std::string& name, int baud = 115200)
{
    return open_port(line_board(fmt::format("baud: {}", baud)), name);
}

TEST(port, of_each_kind_carries_every_byte_both_ways_unchanged)
{
    std::string bytes;
    for (int byte = 255; byte >= 0; --byte) {
        bytes += byte == '\n' ? "" : std::string(1, static_cast<char>(byte));
    }
    bytes += '\n';
    const auto expect_echo = [&](const std::string& name, Port::Kind kind) {
        const auto port = port_named(name);
        EXPECT_EQ(port->traits().kind, kind);
        EXPECT_EQ(port->traits().paced, kind == Port::Kind::serial);
        EXPECT_EQ(port->read(0), "");
        EXPECT_EQ(port->write(bytes, to_ns(60)), bytes.size());
        EXPECT_EQ(read_bytes_from(*port, bytes.size()), bytes) << name;
    };
    const auto echo = [](const std::string& line, int) { return line + "\n"; };
    expect_echo(LineBoard(LineBoard::On::pty, echo).port(), Port::Kind::serial);
    expect_echo(LineBoard(LineBoard::On::tcp, echo).port(), Port::Kind::tcp);
    expect_echo(LineBoard(LineBoard::On::udp, echo).port(), Port::Kind::udp);
    expect_echo("exec:cat", Port::Kind::program);
}

TEST(port, of_a_serial_line_is_for_one_user_at_a_time_and_at_any_rate)
{
    const LineBoard board(LineBoard::On::pty, LineBoard::always(""));
    auto first = port_named(board.port(), 250000);
    EXPECT_EQ(first->traits().baud, 250000);
    EXPECT_FAILURE(port_named(board.port()), "busy");
    first.reset();
    EXPECT_NO_THROW(port_named(board.port()));
}

TEST(port, says_that_its_connection_is_lost)
{
    for (const auto& [on, cause] : { std::pair(LineBoard::On::pty, "unplugged"),
                                     std::pair(LineBoard::On::tcp, "restart") }) {
        const LineBoard board(on, LineBoard::always({ LineBoard::hang_up }));
        const auto port = port_named(board.port());
        const auto talk = [&] {
            port->write("\n", to_ns(60));
            read_bytes_from(*port, 1);
        };
        EXPECT_THAT(talk,
                    testing::ThrowsMessage<ConnectionLost>(testing::HasSubstr(cause)));
        EXPECT_EQ(port->reconnect(), on == LineBoard::On::tcp);
    }
    const auto program = port_named("exec:sh -c 'read line; exit 7'");
    program->write("\n", to_ns(60));
    EXPECT_FAILURE(read_bytes_from(*program, 1), "7");
}

TEST(port, gives_a_program_its_arguments_with_no_shell)
{
    const auto port = port_named("exec:sh -c 'echo \"$0|$1\"; cat' \"two words\" $HOME");
    EXPECT_EQ(read_bytes_from(*port, 16), "two words|$HOME\n");
}

TEST(port, that_cannot_be_opened_names_the_cause)
{
    const Scratch scratch;
    const std::string file = scratch.write("file", "text\n");
    EXPECT_FAILURE(port_named(scratch.path("none")), "no such port");
    EXPECT_FAILURE(port_named(file), "not a serial port");
    EXPECT_FAILURE(port_named("exec:" + file), "chmod +x");
    EXPECT_FAILURE(port_named("exec:irs-no-such-program"), "no such program");
    EXPECT_REFUSED(port_named(""), "no name");
    EXPECT_REFUSED(port_named("exec:cat 'open"), "quotes closed");
    EXPECT_REFUSED(port_named("tcp:127.0.0.1"), "tcp:HOST:PORT");
    EXPECT_REFUSED(port_named("udp:127.0.0.1:12x"), "udp:HOST:PORT");
    EXPECT_REFUSED(port_named("tcp:127.0.0.1:70000"), "65535");
    EXPECT_REFUSED(port_named("tcp::1"), "no name");
    EXPECT_REFUSED(open_link(line_board("baud: 9600"), {}), "0 ports");
    EXPECT_REFUSED(open_link(line_board("baud: 9600"), { "usrp" }), "flowgraph");
}

} // namespace
} // namespace gr::irs
