// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "files/description.h"
#include "links/usrp_link.h"
#include "support/expect.h"
#include "support/link_bench.h"

namespace gr::irs {
namespace {

//! Sets the first, then the last of eight pins, through a driver that only takes notes.
std::pair<Served, std::vector<GpioCommand>>
drive_pins(const std::optional<RadioClock>& clock)
{
    std::vector<GpioCommand> sent;
    const auto link = make_usrp_link(
        read_description("direct-pins"),
        "B210",
        "",
        [&](const std::string& bank, const std::vector<GpioCommand>& commands) {
            EXPECT_EQ(bank, "FP0");
            sent.insert(sent.end(), commands.begin(), commands.end());
            return std::make_shared<std::atomic<std::int64_t>>(host_now_ns());
        });
    std::vector<Probe> probes(
        2, { Configuration(8), Kind::probe, 0, 1, false, 0.005, clock });
    probes[0].configuration[0] = probes[1].configuration[7] = 1;
    Served served = serve_all(*link, probes);
    return { std::move(served), std::move(sent) };
}

TEST(usrp_link, claims_its_pins_and_then_sets_them)
{
    const auto [served, sent] = drive_pins({});
    std::vector<std::string> writes;
    for (const GpioCommand& command : sent) {
        writes.push_back(
            fmt::format("{} {:x}/{:x}", command.attribute, command.value, command.mask));
        EXPECT_FALSE(command.radio_ns);
    }
    EXPECT_THAT(writes,
                testing::ElementsAre("CTRL 0/ff", "DDR ff/ff", "OUT 1/ff", "OUT 80/ff"));
    EXPECT_EQ(served.reports[0].clock, Clock::host);
    EXPECT_GE(served.reports[1].earliest_ns, served.reports[0].latest_ns + to_ns(0.005));
}

TEST(usrp_link, times_its_commands_by_the_radios_clock_once_it_knows_it)
{
    const auto [served, sent] =
        drive_pins(RadioClock{ to_ns(100), host_now_ns(), 0.001 });
    ASSERT_EQ(sent.size(), 4U);
    for (int i = 0; i < 2; ++i) {
        EXPECT_EQ(served.reports[i].clock, Clock::radio);
        EXPECT_EQ(served.reports[i].earliest_ns, sent[2 + i].radio_ns);
    }
    EXPECT_GT(sent[2].radio_ns, to_ns(100.001));
    EXPECT_GE(sent[3].radio_ns, served.reports[0].latest_ns + to_ns(0.005));
}

TEST(usrp_link, refuses_a_pin_that_the_bank_lacks)
{
    const Description board = parse_description(
        "version: 1\nrows: 1\ncolumns: 1\nlevels: 2\nwire: {format: pins, data: [30]}\n",
        "board.yaml");
    EXPECT_REFUSED(make_usrp_link(board, "b2xx", "", {}), "pin 30");
}

} // namespace
} // namespace gr::irs
