// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/expect.h"
#include "support/line_board.h"
#include "support/link_bench.h"
#include "support/scratch.h"

#include <gnuradio/irs/surface_driver.h>

#include <future>

namespace gr::irs {
namespace {

SurfaceDescription described_board(const std::string& wire, const std::string& timing)
{
    return SurfaceDescription(
        Scratch().write("board.yaml", line_board_text(wire, timing)));
}

//! A check takes a second or two of listening, so several run side by side.
std::future<BoardCheck> begin_check(const std::string& wire,
                                    const LineBoard::Respond& respond,
                                    double timeout_s = 0.3)
{
    return std::async(std::launch::async, [=] {
        const LineBoard board(LineBoard::On::tcp, respond);
        return check_board(
            described_board(
                wire, fmt::format("reply_timeout_s: {}, startup_s: 0.05", timeout_s)),
            board.port());
    });
}

TEST(board_check, passes_a_board_that_fits_and_says_how_each_other_differs)
{
    using testing::Contains;
    using testing::HasSubstr;
    const auto fitting = [](const std::string& line, int) {
        return line == "?" ? "=\n" : "ok\n";
    };
    const auto slow = [](const std::string&, int) {
        std::this_thread::sleep_for(std::chrono::milliseconds(30));
        return "ok\n";
    };
    auto good = begin_check("reply: ok, query: '?', answer: '='", fitting, 10);
    std::pair<const char*, std::future<BoardCheck>> faults[] = {
        { "got no answer", begin_check("reply: ok", LineBoard::always("")) },
        { "write  reply: \"done\"",
          begin_check("reply: ok", LineBoard::always("done\r\n")) },
        { "reply: {bytes: [0x06]}",
          begin_check("baud: 115200", LineBoard::always("\x06")) },
        { "two replies", begin_check("reply: ok", LineBoard::always("ok\nok\n")) },
        { "refused a command",
          begin_check("reply: ok, refused: error", LineBoard::always("error\n")) },
        { "no greeting", begin_check("reply: ok, greeting: ready", fitting) },
        { "followed the 'query'",
          begin_check("reply: ok, query: '!', answer: '='", fitting) },
        { "reply_timeout_s", begin_check("reply: ok", slow, 0.005) },
        { "connection is lost",
          begin_check("reply: ok", LineBoard::always({ LineBoard::hang_up })) },
    };
    for (auto& [cause, check] : faults) {
        EXPECT_THAT(check.get().problems, Contains(HasSubstr(cause)));
    }
    const BoardCheck check = good.get();
    EXPECT_THAT(check.problems, testing::IsEmpty());
    EXPECT_THAT(check.summary, HasSubstr("5 of 5"));
    EXPECT_THAT(check.transcript, Contains(HasSubstr("> \"1 0 0 0\\n\"")));
}

TEST(surface_driver, returns_once_the_board_has_confirmed_and_passes_on_its_failure)
{
    const LineBoard board(LineBoard::On::tcp, [](const std::string& line, int number) {
        return line == "3 3 3 3" ? std::string{ LineBoard::hang_up }
               : number == 1     ? ""
                                 : "ok\n";
    });
    SurfaceDriver driver(described_board("reply: ok", "reply_timeout_s: 0.1"),
                         { board.port() });
    driver.set({ 0, 1, 2, 3 });
    EXPECT_EQ(board.lines().at(0), "0 1 2 3");
    driver.set({ 1, 1, 0, 0 });
    EXPECT_EQ(board.lines().at(2), "1 1 0 0");
    EXPECT_REFUSED(driver.set({ 0, 1 }), "has 4 elements");
    EXPECT_FAILURE(driver.leave({ 3, 3, 3, 3 }), "connection is lost");
}

} // namespace
} // namespace gr::irs
