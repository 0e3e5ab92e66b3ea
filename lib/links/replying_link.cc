// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "links/byte_link.h"
#include "links/conversation.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

using Type = Answer::Type;

constexpr std::size_t max_filler_bytes = 4096;
//! The estimate of a reply's delay moves down by one step, and up by four, so that it
//! settles where one reply in five is later.
constexpr std::int64_t delay_step_ns = 10'000;

class ReplyingLink : public Link
{
public:
    ReplyingLink(const Description& surface, std::unique_ptr<Port> port)
        : d_board(surface, std::move(port)),
          d_wire(d_board.wire()),
          d_timeout_ns(d_board.timeout_ns()),
          d_owed(d_wire.query.empty() ? 0 : 1)
    {
    }

    void serve(Mailbox& mailbox) override
    {
        d_mailbox = &mailbox;
        d_board.attend(mailbox);
        d_ahead.reset();
        while (true) {
            Command command =
                d_ahead ? *std::exchange(d_ahead, {}) : prepare(mailbox.take());
            exchange(command);
            Applied& applied = command.applied;
            applied.latest_ns = std::max(
                applied.doubt ? host_now_ns() : d_board.read_ns(), applied.earliest_ns);
            applied.until_ns = d_until_ns =
                d_ahead
                    ? d_ahead->soonest_ns
                    : std::max(applied.latest_ns + to_ns(applied.probe.hold_s),
                               host_now_ns() + d_board.least_ns(d_wire.shortest_bytes));
            mailbox.report(applied);
        }
    }

private:
    enum class Outcome { done, refused, missed };

    //! A probe, and its latest sending.
    struct Command {
        Applied applied;
        Bits bits;
        std::string bytes = {};
        std::uint8_t sequence = 0;
        bool sent = false;   //!< and its reply is still to be awaited
        bool behind = false; //!< replies to earlier commands may come before its own
        std::int64_t soonest_ns = 0; //!< the board cannot have acted before
        std::int64_t end_ns = 0;     //!< its usual end on the wire
        std::int64_t deadline_ns = 0;
    };

    Command prepare(Probe probe) const
    {
        Bits bits = d_board.surface().bits(probe.configuration);
        return { { std::move(probe), Clock::host, INT64_MAX }, std::move(bits) };
    }

    void exchange(Command& command)
    {
        // The first probe meets a board that may still be starting, and nobody may be
        // left to repeat the best.
        const bool insist =
            !d_board.has_replied() || command.applied.probe.kind == Kind::best;
        Outcome outcome = attempt(command);
        while (outcome != Outcome::done) {
            d_board.count_miss();
            if (d_ahead || (outcome == Outcome::missed && !insist)) {
                command.applied.doubt = true;
                return;
            }
            outcome = attempt(command);
        }
        d_board.count_success();
    }

    Outcome attempt(Command& command)
    {
        try {
            if (!command.sent) {
                send_in_turn(command);
            }
            command.sent = false;
            const Outcome outcome = await_reply(command);
            if (outcome == Outcome::refused && !d_ahead) {
                // The refusal may be of stray bytes before the command, whose own reply
                // would then be taken for the next one's.
                d_board.listen_for(host_now_ns() + d_timeout_ns,
                                   [](const Answer&) { return false; });
                d_owed = d_wire.filler.empty() && d_wire.query.empty() ? d_owed - 1 : 1;
            }
            return outcome;
        } catch (const ConnectionLost&) {
            if (d_ahead || !d_board.reconnect_after_refusal()) {
                throw;
            }
            d_owed = d_open_queries = 0;
            return Outcome::refused;
        }
    }

    void send_in_turn(Command& command)
    {
        // A board that greets as it replies may greet twice, or not have greeted yet.
        const bool starting = !d_board.has_started();
        d_board.await_start();
        d_owed += starting && d_wire.greets_as_it_replies ? 1 : 0;

        number(command);
        d_mailbox->hold_until(std::max(d_until_ns, d_mailbox->promised_ns()) -
                              d_board.least_ns(command.bytes.size()));
        resynchronise();
        command.behind = d_owed > 0 && !d_wire.numbered;
        send(command);
    }

    void number(Command& command)
    {
        command.sequence = ++d_sequence;
        command.bytes = d_board.format().command(command.bits, command.sequence);
    }

    void send(Command& command)
    {
        const std::int64_t begun_ns = host_now_ns();
        command.soonest_ns = begun_ns + d_board.least_ns(command.bytes.size());
        command.end_ns = begun_ns + d_board.usual_ns(command.bytes.size());
        Applied& applied = command.applied;
        applied.earliest_ns = std::min(applied.earliest_ns, command.soonest_ns);
        ++d_owed;
        command.deadline_ns = d_board.write(command.bytes) + d_timeout_ns;
        command.sent = true;
    }

    //! Listens until the command is settled, or until `by_ns` if that is sooner.
    Outcome listen(Command& command, std::int64_t by_ns)
    {
        Outcome outcome = Outcome::missed;
        bool accepted = false;
        const auto settles = [&](const Answer& answer) {
            if (!d_board.format().concerns(answer, command.bits, command.sequence)) {
                return false;
            }
            if (answer.type == Type::too_long) {
                fail("{}: the board has no room for the {} bits of {}",
                     d_board.line().name,
                     d_board.surface().length,
                     d_board.surface().name);
            }
            if (answer.type == Type::accepted && !std::exchange(accepted, true)) {
                command.deadline_ns = d_board.read_ns() + d_timeout_ns;
                return true;
            }
            outcome = answer.type == Type::done      ? Outcome::done
                      : answer.type == Type::refused ? Outcome::refused
                                                     : Outcome::missed;
            return outcome != Outcome::missed;
        };
        while (outcome == Outcome::missed &&
               hear(std::min(command.deadline_ns, by_ns), settles)) {
        }
        return outcome;
    }

    //! If the outcome is `done`, the command's own reply came at the last read.
    Outcome await_reply(Command& command)
    {
        if (command.applied.doubt) {
            listen(command, INT64_MAX);
            return Outcome::missed;
        }
        Outcome outcome = listen(command, moment_to_send_ahead(command));
        if (outcome == Outcome::missed && moment_to_send_ahead(command) != INT64_MAX) {
            send_ahead(command);
            outcome = listen(command, d_ahead ? d_ahead->soonest_ns : INT64_MAX);
        }
        // Once the next command can have taken effect, a reply may be its own.
        if (d_ahead &&
            (outcome != Outcome::done || d_board.read_ns() >= d_ahead->soonest_ns)) {
            d_ahead->applied.doubt = true;
            d_owed += outcome == Outcome::missed ? 0 : -1;
            return Outcome::missed;
        }
        // If earlier replies never came, this may be one of them: the last one counts.
        while (outcome == Outcome::done && command.behind && d_owed > 1) {
            --d_owed;
            command.deadline_ns =
                d_board.read_ns() + d_board.most_ns(command.bytes.size()) + d_timeout_ns;
            const std::int64_t replied_ns = d_board.read_ns();
            const Outcome later = listen(command, INT64_MAX);
            if (later == Outcome::missed) {
                return accept(command, replied_ns);
            }
            outcome = later;
        }
        return outcome == Outcome::done ? accept(command, d_board.read_ns()) : outcome;
    }

    Outcome accept(const Command& command, std::int64_t replied_ns)
    {
        if (replied_ns < command.soonest_ns) {
            d_board.distrust_wire_time();
            d_owed = d_ahead ? 2 : 1;
            if (d_ahead) {
                d_ahead->applied.doubt = true;
            }
            d_mailbox->warn(
                fmt::format("{}: a reply came sooner than {} baud allows, so time on the "
                            "wire no longer counts as measuring time",
                            d_board.line().name,
                            d_board.line().baud));
            return Outcome::missed;
        }
        const std::int64_t delay_ns = replied_ns - command.end_ns;
        d_delay_ns =
            !d_delay_ns ? delay_ns
            : delay_ns > *d_delay_ns
                ? *d_delay_ns + 4 * delay_step_ns
                : *d_delay_ns - std::max(delay_step_ns, (*d_delay_ns - delay_ns) / 8);
        d_owed = d_ahead ? 1 : 0;
        d_open_queries = 0;
        return Outcome::done;
    }

    // Sending ahead, to a board that buffers. The next command follows this one on the
    // wire before this one's reply is in, timed to take effect a hold after that reply is
    // due.

    //! INT64_MAX if the next command must wait for this one's reply.
    std::int64_t moment_to_send_ahead(const Command& command) const
    {
        const std::int64_t least_ns = d_board.least_ns(d_wire.shortest_bytes);
        const Probe& probe = command.applied.probe;
        if (!d_board.surface().timing.buffered || !d_delay_ns || least_ns == 0 ||
            d_owed != 1 || probe.kind == Kind::best) {
            return INT64_MAX;
        }
        // Even with no hold, the reply must be in well before the next can take effect.
        const std::int64_t hold_ns = std::max(to_ns(probe.hold_s), least_ns / 2);
        const std::int64_t wait_ns = *d_delay_ns + hold_ns - least_ns;
        return hold_ns < least_ns ? command.end_ns + std::max<std::int64_t>(wait_ns, 0)
                                  : INT64_MAX;
    }

    void send_ahead(const Command& command)
    {
        if (auto probe = d_mailbox->take_ahead(command.applied.probe.run)) {
            d_ahead = prepare(std::move(*probe));
            number(*d_ahead);
            send(*d_ahead);
        }
    }

    // Getting back in step.

    //! As Conversation::listen_for(), and counts the answers to queries as they pass.
    bool hear(std::int64_t deadline_ns, const Conversation::Wanted& wanted)
    {
        return d_board.listen_for(deadline_ns, [&](const Answer& answer) {
            if (answer.type == Type::queried) {
                d_open_queries = std::max(d_open_queries - 1, 0);
            }
            return wanted(answer);
        });
    }

    //! Makes sure that no reply to an earlier command is still on its way.
    void resynchronise()
    {
        const bool can_ask = !d_wire.query.empty() || !d_wire.filler.empty();
        hear(host_now_ns(), [&](const Answer& answer) {
            if (answer.type == Type::done) {
                d_owed = d_owed > 0 && !can_ask ? d_owed - 1 : 1;
            }
            return false;
        });
        if (d_owed == 0 || d_wire.numbered) {
            return;
        }
        if (!d_wire.filler.empty()) {
            fill();
        } else if (!d_wire.query.empty()) {
            query();
        } else {
            hear(host_now_ns() + 3 * d_timeout_ns, [this](const Answer& answer) {
                return answer.type == Type::done && --d_owed == 0;
            });
        }
    }

    //! The board answers in order. Queries from before the last command may still be
    //! answered, so only one answer more than those proves that its reply has passed.
    void query()
    {
        for (int needed = d_open_queries + 1; needed > 0;) {
            ++d_open_queries;
            const std::int64_t deadline_ns = d_board.write(d_wire.query) +
                                             d_board.most_ns(d_wire.shortest_bytes) +
                                             d_timeout_ns;
            if (hear(deadline_ns,
                     [](const Answer& a) { return a.type == Type::queried; })) {
                --needed;
                d_board.count_answered_query();
            } else {
                d_board.count_miss();
            }
        }
        d_owed = 0;
    }

    //! A board that counts bytes may be anywhere in a command, or in what it took for a
    //! longer one. Ever more fillers get it to the end of that. It is in step once it has
    //! been quiet and then refuses a single one.
    void fill()
    {
        const auto is_refused = [this](std::int64_t deadline_ns) {
            bool refused = false;
            hear(deadline_ns, [&](const Answer& answer) {
                refused |= answer.type == Type::refused;
                return false;
            });
            return refused;
        };
        is_refused(host_now_ns() + d_timeout_ns);
        for (std::size_t count = 1;; d_board.count_miss()) {
            const std::string fillers(count, d_wire.filler[0]);
            const bool refused = is_refused(d_board.write(fillers) + d_timeout_ns);
            if (refused && count == 1) {
                break;
            }
            count = refused ? 1 : std::min(2 * count, max_filler_bytes);
        }
        d_owed = 0;
    }

    Conversation d_board;
    const ByteFormat::Traits d_wire;
    const std::int64_t d_timeout_ns;
    Mailbox* d_mailbox = nullptr;

    std::int64_t d_until_ns = 0; //!< as promised in the last report
    std::uint8_t d_sequence = 0;
    int d_owed; //!< replies that may still come
    int d_open_queries = 0;
    std::optional<Command> d_ahead;         //!< sent before the last one's reply was in
    std::optional<std::int64_t> d_delay_ns; //!< from a command's usual end to its reply
};

} // namespace

std::unique_ptr<Link> make_replying_link(const Description& surface,
                                         std::unique_ptr<Port> port)
{
    return std::make_unique<ReplyingLink>(surface, std::move(port));
}

} // namespace gr::irs
