// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/file_handle.h"
#include "blocks/sinks.h"
#include "support/expect.h"

#include <arpa/inet.h>
#include <fcntl.h>

namespace gr::irs {
namespace {

surface_sink::sptr sink_for(const SurfaceDescription& surface,
                            const std::string& port,
                            const std::string& radio = "other")
{
    return make_sink(surface, { port }, radio);
}

TEST(make_sink, takes_a_path_for_a_serial_port)
{
    const FileHandle pty(posix_openpt(O_RDWR | O_NOCTTY));
    ASSERT_EQ(unlockpt(pty.get()), 0);
    EXPECT_EQ(sink_for(SurfaceDescription("arduino"), ptsname(pty.get()))->name(),
              "port_sink");
}

TEST(make_sink, takes_a_host_and_a_port_for_tcp)
{
    const FileHandle server(socket(AF_INET, SOCK_STREAM, 0));
    sockaddr_in address = { AF_INET, 0, { htonl(INADDR_LOOPBACK) }, {} };
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    ASSERT_EQ(bind(server.get(), generic, size), 0);
    ASSERT_EQ(listen(server.get(), 4), 0);
    ASSERT_EQ(getsockname(server.get(), generic, &size), 0);
    const std::string port = std::to_string(ntohs(address.sin_port));

    const SurfaceDescription surface("arduino");
    EXPECT_EQ(sink_for(surface, "tcp:127.0.0.1:" + port)->name(), "port_sink");
    EXPECT_EQ(sink_for(surface, "tcp:[127.0.0.1]:" + port)->name(), "port_sink");
    for (const std::string wrong :
         { "tcp:", "tcp:127.0.0.1", "tcp:127.0.0.1:", "tcp:127.0.0.1:1x" }) {
        EXPECT_REFUSED(sink_for(surface, wrong), "expected tcp:HOST:PORT");
    }
}

TEST(make_sink, knows_a_usrp_by_its_motherboard)
{
    const SurfaceDescription surface("direct-pins");
    EXPECT_EQ(sink_for(surface, "usrp", "B210")->name(), "usrp_gpio_sink");
    EXPECT_EQ(sink_for(surface, "usrp:FP0B", "unheard of")->name(), "usrp_gpio_sink");
    EXPECT_REFUSED(sink_for(surface, "usrp", "E310"), "bits 0 to 5");
}

TEST(make_sink, says_what_kind_of_port_a_surface_needs)
{
    EXPECT_REFUSED(sink_for(SurfaceDescription("direct-pins"), "/dev/ttyUSB0"),
                   "needs GPIO pins");
    EXPECT_REFUSED(sink_for(SurfaceDescription("direct-pins"), ""),
                   "gpiochip has no name");
    EXPECT_REFUSED(sink_for(SurfaceDescription("arduino"), "gpiochip0"),
                   "needs a serial port");
    EXPECT_REFUSED(sink_for(SurfaceDescription("arduino"), "usrp"),
                   "needs a serial port");
}

TEST(surface_description, gives_a_search_the_grid_only_where_it_knows_places)
{
    const auto search = [](const std::vector<SurfaceDescription>& panels) {
        return SurfaceDescription::side_by_side(panels).complete({});
    };
    const SurfaceDescription square("arduino");
    const SearchSettings wall = search({ square, SurfaceDescription("binary-96") });
    EXPECT_EQ(wall.elements, 160);
    EXPECT_EQ(wall.columns, 20);
    EXPECT_THAT(wall.panel_columns, testing::ElementsAre(8, 12));
    EXPECT_EQ(search({ square }).columns, 8);
    EXPECT_EQ(search({ square, SurfaceDescription("open-source-ris") }).columns, 0);
    EXPECT_EQ(search({ SurfaceDescription("text", 64) }).columns, 0);
}

} // namespace
} // namespace gr::irs
