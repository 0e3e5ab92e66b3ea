// SPDX-License-Identifier: GPL-3.0-or-later

// Tries a description on its board. Unlike a link, it never repeats a command or hides a
// fault, and it listens far longer than the description allows.

#include "base/units.h"
#include "links/conversation.h"
#include "links/formats/phrase.h"
#include "links/open_link.h"
#include "search/fixed_probes.h"

#include <gnuradio/irs/surface_driver.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

using Type = Answer::Type;

constexpr std::size_t max_lines_per_step = 8;
//! Listened to before the first command, and after each reply.
constexpr std::int64_t quiet_ns = 100'000'000;

std::string to_ms(std::int64_t ns) { return fmt::format("{:.1f} ms", ns * 1e-6); }

bool is_text(std::string_view bytes)
{
    return std::all_of(bytes.begin(), bytes.end(), [](char c) {
        return is_printable(c) || c == '\r' || c == '\n';
    });
}

//! As a description would write them, but with the middle of long ones left out.
std::string written(std::string_view bytes)
{
    const bool text = is_text(bytes);
    const std::size_t half = text ? 36 : 8;
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const char c = bytes[i];
        if (i == half && bytes.size() > 2 * half + 1) {
            parts.emplace_back("...");
            i = bytes.size() - half - 1;
        } else if (!text) {
            parts.push_back(fmt::format("{:#04x}", static_cast<unsigned char>(c)));
        } else {
            parts.push_back(c == '\n'               ? "\\n"
                            : c == '\r'             ? "\\r"
                            : c == '"' || c == '\\' ? std::string{ '\\', c }
                                                    : std::string{ c });
        }
    }
    return text ? fmt::format("\"{}\"", fmt::join(parts, ""))
                : fmt::format("[{}]", fmt::join(parts, ", "));
}

using TestPattern = std::pair<std::string, Configuration>;

//! The extremes, one that shows the order of the elements, and two as a search sends
//! them.
std::vector<TestPattern> test_patterns(const Description& board)
{
    std::vector<TestPattern> all;
    if (const StoredPatterns& stored = board.patterns; stored.count > 0) {
        for (const int number : { stored.first,
                                  stored.first + 1,
                                  stored.first + stored.count / 2,
                                  stored.last() }) {
            all.emplace_back(fmt::format("pattern {}", number),
                             stored.configuration(number));
        }
        return all;
    }
    const Surface surface(board.groups.count(), board.levels);
    Configuration configuration(surface.elements());
    all.emplace_back("all in state 0", configuration);
    configuration[0] = 1;
    all.emplace_back("only the first element in state 1", configuration);
    configuration.assign(configuration.size(), board.levels - 1);
    all.emplace_back(fmt::format("all in state {}", board.levels - 1), configuration);
    FixedProbes random(surface, 1, {});
    all.emplace_back("random", random.next());
    all.emplace_back("random", random.next());
    return all;
}

class Checker
{
public:
    Checker(const Description& board, const std::string& port)
        : d_board(board, open_port(board, port))
    {
        d_board.watch([this](const std::string& bytes) { see(bytes); });
        d_board.attend(d_mailbox);
    }

    BoardCheck run()
    {
        try {
            hear_start();
            for (const auto& [name, configuration] : test_patterns(d_board.surface())) {
                try_command(name, d_board.surface().bits(configuration));
                if (d_board.wire().replies && d_commands == 2 &&
                    d_round_trips_ns.empty()) {
                    break;
                }
            }
            try_query();
            judge_delays();
        } catch (const std::runtime_error& error) {
            complain(error.what());
        }
        d_check.summary = summary();
        return std::move(d_check);
    }

private:
    void begin(const std::string& step)
    {
        d_check.transcript.push_back(step);
        d_begun_ns = host_now_ns();
        d_lines = 0;
        d_heard.clear();
    }

    void show(const std::string& text)
    {
        if (++d_lines <= max_lines_per_step + 1) {
            d_check.transcript.push_back(
                d_lines > max_lines_per_step
                    ? "  and more"
                    : fmt::format(
                          "  {:>9}  {}", to_ms(host_now_ns() - d_begun_ns), text));
        }
    }

    void see(const std::string& bytes)
    {
        show("< " + written(bytes));
        d_heard += bytes.substr(0, 4096 - d_heard.size());
    }

    //! Returns the moment by which they have left the wire.
    std::int64_t say(const std::string& bytes)
    {
        show(fmt::format("> {} ({} bytes)", written(bytes), bytes.size()));
        return d_board.write(bytes);
    }

    void complain(const std::string& problem)
    {
        std::vector<std::string>& problems = d_check.problems;
        if (std::find(problems.begin(), problems.end(), problem) == problems.end()) {
            problems.push_back(problem);
        }
    }

    //! A board that is merely slow is given the time to show it.
    std::int64_t long_wait_ns() const
    {
        return std::max<std::int64_t>(3 * d_board.timeout_ns(), 500'000'000);
    }

    void hear_start()
    {
        begin("after opening");
        const ByteFormat::Traits& wire = d_board.wire();
        // Awaiting the start drops what has come so far, which is wanted only where a
        // board boots or is known to greet.
        const bool starts = wire.greets || d_board.line().kind == Port::Kind::serial;
        if (starts && !d_board.await_start() && wire.greets) {
            complain(
                d_board.line().kind == Port::Kind::tcp && d_heard.empty()
                    ? fmt::format("no greeting came; {}", Conversation::silent_server)
                    : "no greeting came; check 'greeting' and 'startup_s', unless the "
                      "board was already running");
        }
        d_board.listen_for(host_now_ns() + 3 * quiet_ns, [&](const Answer& answer) {
            if (answer.type == Type::done && !wire.greets_as_it_replies) {
                complain(fmt::format("the board said {} before any command, which would "
                                     "be taken for a reply; describe it as 'greeting'",
                                     written(answer.said)));
            }
            return false;
        });
    }

    void try_command(const std::string& name, const Bits& bits)
    {
        begin(name);
        ++d_commands;
        const std::string command = d_board.format().command(bits, ++d_sequence);
        const std::int64_t soonest_ns = host_now_ns() + d_board.least_ns(command.size());
        std::int64_t from_ns = say(command);
        const std::int64_t sent_ns = from_ns - d_board.most_ns(command.size());
        const bool replies = d_board.wire().replies;
        std::optional<Type> outcome;
        const auto settles = [&](const Answer& answer) {
            from_ns = answer.type == Type::accepted ? d_board.read_ns() : from_ns;
            if (settle(answer, bits)) {
                outcome = answer.type;
            }
            return outcome.has_value();
        };
        d_board.listen_for(from_ns + (replies ? long_wait_ns() : 3 * quiet_ns), settles);
        if (outcome == Type::done) {
            show("that is the reply");
            d_round_trips_ns.push_back(d_board.read_ns() - sent_ns);
            d_slowest_ns = std::max(d_slowest_ns, d_board.read_ns() - from_ns);
            if (d_board.read_ns() < soonest_ns) {
                complain(
                    "a reply came sooner than the baud rate allows; check 'baud', or "
                    "set 'acts_early: true' under 'timing'");
            }
            hear_no_second_reply();
        } else if (!outcome) {
            explain_missing_reply();
        }
    }

    //! True if the answer ends the wait for a reply.
    bool settle(const Answer& answer, const Bits& bits)
    {
        if (answer.type == Type::too_long) {
            complain(fmt::format("the board has no room for {} bits", bits.size()));
        } else if (answer.type == Type::refused) {
            complain(fmt::format("the board refused a command with {}; check the size, "
                                 "the format, 'prefix' and 'suffix'",
                                 written(answer.said)));
        } else if (answer.type != Type::done) {
            return false;
        } else if (!d_board.format().concerns(answer, bits, d_sequence)) {
            complain("a reply named another command than the one that was sent");
        }
        return true;
    }

    void hear_no_second_reply()
    {
        if (d_board.listen_for(host_now_ns() + quiet_ns,
                               [](const Answer& a) { return a.type == Type::done; })) {
            complain("one command got two replies; 'reply' must fit only the last thing "
                     "that the board says, once the pattern is on the surface");
        }
    }

    void explain_missing_reply()
    {
        if (std::exchange(d_explained, !d_heard.empty() || d_explained)) {
            return;
        }
        if (d_heard.empty()) {
            if (d_board.wire().replies) {
                complain(
                    fmt::format("a command got no answer within {}; check the port, "
                                "'baud', 'startup_s', the size, 'prefix' and 'suffix'",
                                to_ms(long_wait_ns())));
            }
            return;
        }
        // The last line is the likeliest to mean that the command has taken effect.
        std::string last = d_heard.substr(0, d_heard.find_last_not_of("\r\n") + 1);
        const bool line = is_text(d_heard) && last.size() < d_heard.size();
        last.erase(0, line ? last.find_last_of("\r\n") + 1 : 0);
        complain(fmt::format(
            "the board answered {}, but {}; if that means done, write  reply: {}{}",
            written(last),
            d_board.wire().replies ? "that is not its 'reply'" : "there is no 'reply'",
            line ? written(last) : fmt::format("{{bytes: {}}}", written(last)),
            line ? "  or, if its end varies,  reply: {starts: \"...\"}"
            : d_board.line().kind == Port::Kind::serial && !is_text(last)
                ? "  (or it is the noise of a wrong 'baud')"
                : ""));
    }

    void try_query()
    {
        const ByteFormat::Traits& wire = d_board.wire();
        if (wire.query.empty()) {
            return;
        }
        begin("the query");
        if (!d_board.listen_for(say(wire.query) + long_wait_ns(), [](const Answer& a) {
                return a.type == Type::queried;
            })) {
            complain("nothing that fits 'answer' followed the 'query'");
        }
    }

    void judge_delays()
    {
        if (d_slowest_ns > d_board.timeout_ns()) {
            complain(fmt::format("a reply took {}, but only {} are allowed; set "
                                 "'reply_timeout_s: {:.2g}' under 'timing'",
                                 to_ms(d_slowest_ns),
                                 to_ms(d_board.timeout_ns()),
                                 3 * to_seconds(d_slowest_ns)));
        }
    }

    std::string summary()
    {
        if (!d_board.wire().replies) {
            return "the description has no 'reply', so nothing shows that a command "
                   "arrived, or when";
        }
        std::vector<std::int64_t>& times = d_round_trips_ns;
        std::sort(times.begin(), times.end());
        return fmt::format("{} of {} commands got their reply{}",
                           times.size(),
                           d_commands,
                           times.empty() ? ""
                                         : fmt::format(", after {} to {}",
                                                       to_ms(times.front()),
                                                       to_ms(times.back())));
    }

    Mailbox d_mailbox = { {}, {} };
    Conversation d_board;
    BoardCheck d_check;
    std::uint8_t d_sequence = 0;
    int d_commands = 0;
    std::vector<std::int64_t> d_round_trips_ns;
    std::int64_t d_slowest_ns = 0; //!< counted as the timeout is
    bool d_explained = false;

    // Of the step in hand.
    std::int64_t d_begun_ns = 0;
    std::size_t d_lines = 0;
    std::string d_heard;
};

BoardCheck check_pins(const SurfaceDescription& surface, const std::string& port)
{
    const Description& board = surface.details();
    const auto format = make_pin_format(board);
    SurfaceDriver driver(surface, { port });
    BoardCheck check;
    for (const auto& [name, configuration] : test_patterns(board)) {
        const Bits bits = board.bits(configuration);
        const std::int64_t begun_ns = host_now_ns();
        driver.set(configuration);
        check.transcript.push_back(name);
        check.transcript.push_back(
            fmt::format("  {:>9}  > {} ({} steps)",
                        to_ms(host_now_ns() - begun_ns),
                        written(fmt::format("{}", fmt::join(to_words(bits, 1), ""))),
                        format->steps(bits).size()));
    }
    check.summary = "the pins were driven, but nothing comes back on them";
    return check;
}

} // namespace

BoardCheck check_board(const SurfaceDescription& board, const std::string& port)
{
    if (is_usrp_port(port) || !board.details().panels.empty()) {
        refuse("a check takes one board at a time, on any port but a USRP's pins");
    }
    return has_pins(board.details()) ? check_pins(board, port)
                                     : Checker(board.details(), port).run();
}

} // namespace gr::irs
