// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/expect.h"
#include "support/line_board.h"
#include "support/link_bench.h"

#include <future>

namespace gr::irs {
namespace {

using On = LineBoard::On;
using testing::ElementsAre;
using testing::HasSubstr;

// A fake board answers before a real line could have carried the command.
constexpr const char* patient = "acts_early: true, reply_timeout_s: 10";
constexpr const char* impatient = "acts_early: true, reply_timeout_s: 0.05";

Served serve_on(const LineBoard& board,
                const Description& description,
                const std::vector<Probe>& probes)
{
    return serve_all(*open_link(description, { board.port() }), probes);
}

//! Each probe is sent once, is taken within its report's bounds, and is held as promised.
void expect_true_reports(const LineBoard& board, const Served& served, double hold_s)
{
    const std::vector<std::string> lines = board.lines(served.reports.size());
    ASSERT_EQ(lines.size(), served.reports.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const Applied& report = served.reports[i];
        EXPECT_EQ(lines[i], fmt::format("{} 1 2 3", i % 4));
        EXPECT_FALSE(report.doubt);
        EXPECT_LE(report.earliest_ns, board.taken_ns(i));
        EXPECT_GE(report.latest_ns, board.taken_ns(i));
        EXPECT_GE(report.until_ns, report.latest_ns + to_ns(hold_s));
        EXPECT_TRUE(i + 1 == lines.size() || report.until_ns <= board.taken_ns(i + 1));
    }
}

TEST(replying_link, reports_bounds_that_hold_on_every_kind_of_port)
{
    for (const On on : { On::pty, On::tcp, On::udp }) {
        const LineBoard board(on, LineBoard::always("chatter\r\nok\r\n"));
        expect_true_reports(
            board,
            serve_on(board, line_board("reply: ok", patient), counting_probes(6, 0.004)),
            0.004);
    }
}

TEST(replying_link, waits_for_the_greeting_and_does_not_take_it_for_a_reply)
{
    const LineBoard board(On::tcp, LineBoard::always("busy\nok\n"), "ok\nready\n");
    const Description description =
        line_board("reply: ok, accepted: busy, greeting: ready",
                   "reply_timeout_s: 10, startup_s: 10");
    expect_true_reports(board, serve_on(board, description, counting_probes(3)), 0);
}

TEST(replying_link, sends_a_refused_command_again_even_if_the_board_hangs_up)
{
    for (const std::string& refusal :
         { std::string("error 3\n"), std::string("error 3\n") + LineBoard::hang_up }) {
        const LineBoard board(On::tcp, [&](const std::string&, int number) {
            return number == 0 ? refusal : "ok\n";
        });
        const Served served =
            serve_on(board,
                     line_board("reply: ok, refused: error", "reply_timeout_s: 0.3"),
                     counting_probes(1));
        EXPECT_GE(served.reports[0].latest_ns, board.taken_ns(1));
        EXPECT_EQ(board.lines()[1], "0 1 2 3");
        EXPECT_FALSE(served.reports[0].doubt);
    }
}

TEST(replying_link, doubts_a_probe_whose_reply_is_lost_but_insists_on_the_best)
{
    for (const Kind kind : { Kind::probe, Kind::best }) {
        int copies = 0;
        const LineBoard board(On::pty, [&](const std::string& line, int) {
            return line[0] == '1' && (++copies == 1 || kind == Kind::probe) ? "" : "ok\n";
        });
        const auto link = open_link(line_board("reply: ok", impatient), { board.port() });
        std::vector<Probe> probes = counting_probes(2);
        probes[1].kind = kind;
        serve_all(*link, { probes[0] });
        EXPECT_EQ(serve_all(*link, { probes[1] }).reports[0].doubt, kind == Kind::probe);
    }
}

// The second command's reply comes only when the board hears something more.
TEST(replying_link, never_takes_a_late_reply_for_that_of_the_next_command)
{
    for (const char* wire : { "reply: ok",
                              "reply: ok, query: '?', answer: '='",
                              "reply: ok, refused: error, filler: [0x0a]" }) {
        std::string withheld;
        std::atomic<std::int64_t> acted_ns = 0;
        const LineBoard board(On::tcp, [&](const std::string& line, int) -> std::string {
            if (line == "1 1 2 3") {
                withheld = "ok\n";
                return "";
            }
            acted_ns = line == "2 1 2 3" ? host_now_ns() : acted_ns.load();
            return std::exchange(withheld, {}) + (line == "?"    ? "=\n"
                                                  : line.empty() ? "error\n"
                                                                 : "ok\n");
        });
        const Served served = serve_on(
            board, line_board(wire, "reply_timeout_s: 0.15"), counting_probes(4));
        EXPECT_TRUE(served.reports[1].doubt) << wire;
        EXPECT_TRUE(served.reports[2].doubt || served.reports[2].latest_ns >= acted_ns)
            << wire;
        // Had it fallen a reply behind, it would end before the board took the last line.
        const std::vector<std::string> lines = board.lines();
        EXPECT_TRUE(served.reports[3].doubt ||
                    (lines.back() == "3 1 2 3" &&
                     served.reports[3].latest_ns >= board.taken_ns(lines.size() - 1)))
            << wire;
    }
}

TEST(replying_link, stops_counting_on_the_baud_rate_when_a_reply_beats_it)
{
    // At 50 baud a command takes 1.4 s.
    const LineBoard board(On::pty, LineBoard::always("ok\n"));
    const Served served =
        serve_on(board,
                 line_board("baud: 50, reply: ok", "reply_timeout_s: 0.02"),
                 counting_probes(1));
    EXPECT_THAT(served.warnings, ElementsAre(HasSubstr("sooner than 50 baud")));
}

TEST(replying_link, sends_ahead_to_a_board_that_buffers_and_keeps_its_promises)
{
    // The board acts when a line of 2400 baud would have brought the command's last byte.
    constexpr int count = 8;
    std::array<std::atomic<std::int64_t>, 4 * count> acted_ns = {};
    const LineBoard board(On::pty, [&](const std::string& line, int number) {
        std::this_thread::sleep_for(
            std::chrono::microseconds((line.size() + 1) * 10'000'000 / 2400));
        acted_ns.at(number) = host_now_ns();
        return "ok\n";
    });
    const Served served = serve_on(
        board,
        line_board("baud: 2400, reply: ok", "buffered: true, reply_timeout_s: 10"),
        counting_probes(count, 0.005));
    for (int i = 0; i + 1 < count; ++i) {
        const Applied& report = served.reports[i];
        EXPECT_LE(report.earliest_ns, acted_ns[i]);
        EXPECT_TRUE(report.doubt || report.latest_ns >= acted_ns[i]) << i;
        EXPECT_LE(report.until_ns, acted_ns[i + 1]) << i;
    }
}

// Each takes the link's two seconds of patience, so they run side by side.
TEST(conversation, names_the_likely_cause_when_a_board_makes_no_progress)
{
    const auto failure_on = [](On on, const LineBoard::Respond& respond) {
        const LineBoard board(on, respond);
        try {
            serve_on(board,
                     line_board("reply: ok, refused: error", impatient),
                     counting_probes(200));
        } catch (const std::runtime_error& error) {
            return std::string(error.what());
        }
        return std::string("no failure");
    };
    std::vector<std::pair<const char*, std::future<std::string>>> cases;
    const auto add = [&](const char* cause, On on, const LineBoard::Respond& respond) {
        cases.emplace_back(cause,
                           std::async(std::launch::async, failure_on, on, respond));
    };
    std::string replies;
    for (int i = 0; i < 200; ++i) {
        replies += "ok\n";
    }
    add("the line is silent: likely a wrong baud rate", On::pty, LineBoard::always(""));
    add("likely a wrong port, or another board", On::tcp, LineBoard::always("what?\n"));
    add("refuses them with 'error 3'", On::tcp, LineBoard::always("error 3\n"));
    add("talks without end", On::udp, LineBoard::always(std::string(2000, 'x') + "\n"));
    add("a line without end", On::tcp, LineBoard::always(std::string(200'000, 'x')));
    add("says 'ok' without end", On::tcp, LineBoard::always(replies));
    add("stopped answering", On::pty, [](const std::string&, int number) {
        return number < 3 ? "ok\n" : "";
    });
    for (auto& [cause, failure] : cases) {
        EXPECT_THAT(failure.get(), HasSubstr(cause));
    }
}

TEST(silent_link, spaces_its_commands_by_their_time_on_the_wire_and_their_hold)
{
    for (const On on : { On::pty, On::tcp, On::udp }) {
        const LineBoard board(on, LineBoard::always(""));
        const Served served =
            serve_on(board,
                     line_board("baud: 9600", "acts_early: true, margin_s: 0.002"),
                     counting_probes(3, 0.01));
        EXPECT_THAT(board.lines(3), ElementsAre("0 1 2 3", "1 1 2 3", "2 1 2 3"));
        for (int i = 0; i < 2; ++i) {
            const Applied& report = served.reports[i];
            EXPECT_LE(report.earliest_ns, board.taken_ns(i));
            EXPECT_GE(report.latest_ns - report.earliest_ns, to_ns(80.0 / 9600 + 0.002));
            EXPECT_GE(report.until_ns - report.latest_ns, to_ns(0.01));
            EXPECT_LE(report.until_ns, board.taken_ns(i + 1));
        }
    }
}

TEST(silent_link, sends_the_best_three_times)
{
    const LineBoard board(On::udp, LineBoard::always(""));
    serve_on(board, line_board("baud: 115200"), { { { 3, 0, 0, 1 }, Kind::best } });
    EXPECT_THAT(board.lines(3), ElementsAre("3 0 0 1", "3 0 0 1", "3 0 0 1"));
}

TEST(panels_link, gives_each_panel_its_part_and_holds_all_for_the_slowest)
{
    const LineBoard left(On::pty, LineBoard::always("ok\n"));
    const LineBoard right(On::tcp, [](const std::string&, int) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        return "ok\n";
    });
    const Description panel = line_board("reply: ok", patient);
    std::vector<Probe> probes = counting_probes(3, 0.005);
    for (Probe& probe : probes) {
        probe.configuration.insert(probe.configuration.begin(), { 3, 3, 0, 0 });
    }
    const Served served = serve_all(
        *open_link(join_panels({ panel, panel }), { left.port(), right.port() }), probes);
    expect_true_reports(right, served, 0.005);
    EXPECT_THAT(left.lines(), ElementsAre("3 3 0 0", "3 3 0 0", "3 3 0 0"));
    EXPECT_GE(left.taken_ns(1), right.taken_ns(0) + to_ns(0.015));
}

TEST(panels_link, names_the_panel_that_fails)
{
    const LineBoard good(On::tcp, LineBoard::always("ok\n"));
    const LineBoard bad(On::tcp, LineBoard::always({ LineBoard::hang_up }));
    const Description panel = line_board("reply: ok", patient);
    const Description both = join_panels({ panel, panel });
    EXPECT_REFUSED(open_link(both, { good.port(), "tcp:" }), "panel 2");
    EXPECT_FAILURE(serve_all(*open_link(both, { good.port(), bad.port() }),
                             { { Configuration(8) } }),
                   "panel 2");
}

} // namespace
} // namespace gr::irs
