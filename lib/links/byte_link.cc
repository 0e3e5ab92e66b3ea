// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/byte_link.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

using Type = Answer::Type;

constexpr double default_margin_s = 0.003;
constexpr double baud_tolerance = 0.03;
//! The longest wait on the port between two looks at the mailbox.
constexpr std::int64_t slice_ns = 20'000'000;
//! A board has failed when it makes no progress for this long, over this many tries.
constexpr std::int64_t patience_ns = 2'000'000'000;
constexpr int max_misses = 5;
//! Nothing shows a lost command on a board that never replies, and the best must arrive.
constexpr int copies_of_best = 3;
constexpr std::size_t max_answer_bytes = 1 << 20;

class ByteLink : public Link
{
public:
    ByteLink(const Description& surface, std::unique_ptr<Port> port)
        : d_surface(surface),
          d_format(make_byte_format(surface)),
          d_wire(d_format->traits()),
          d_port(std::move(port)),
          d_line(d_port->traits()),
          d_timeout_ns(to_ns(surface.timing.reply_timeout_s)),
          d_margin_ns(to_ns(surface.timing.margin_s.value_or(default_margin_s))),
          d_awake_ns(host_now_ns() +
                     (d_line.serial ? to_ns(surface.timing.startup_s) : 0)),
          d_paced(d_line.paced && !surface.timing.acts_early),
          d_owed(d_wire.query.empty() ? 0 : 1)
    {
    }

    void serve(Mailbox& mailbox) override
    {
        d_mailbox = &mailbox;
        d_misses = 0;
        while (true) {
            Applied applied = { mailbox.take() };
            const Bits bits = d_surface.bits(applied.probe.configuration);
            if (d_wire.replies) {
                exchange(bits, applied);
            } else {
                announce(bits, applied);
            }
            d_until_ns = std::max(applied.latest_ns + to_ns(applied.probe.hold_s),
                                  host_now_ns() + least_ns(d_wire.shortest_bytes));
            applied.until_ns = d_until_ns;
            mailbox.report(applied);
        }
    }

private:
    //! Wire time at 8N1.
    std::int64_t wire_ns(std::size_t bytes, double scale) const
    {
        return d_line.baud == 0 ? 0 : to_ns(10.0 * bytes / d_line.baud * scale);
    }

    std::int64_t most_ns(std::size_t bytes) const
    {
        return wire_ns(bytes, 1 + baud_tolerance);
    }

    //! A board may act on the terminator's first byte, before its stop bit.
    std::int64_t least_ns(std::size_t bytes) const
    {
        const std::size_t tail = std::max<std::size_t>(d_wire.terminator.size(), 1);
        return d_paced ? wire_ns(bytes - tail, 1 - baud_tolerance) : 0;
    }

    [[noreturn]] void fail_blocked() const
    {
        fail("{}: the surface has stopped reading; reset it and check the cable",
             d_line.name);
    }

    //! Returns the moment by which the bytes should have left the wire.
    std::int64_t write(const std::string& command)
    {
        const std::string bytes = d_torn ? d_wire.terminator + command : command;
        std::string_view rest = bytes;
        for (std::int64_t moved_ns = host_now_ns(); !rest.empty();) {
            d_mailbox->check();
            if (const std::size_t count = d_port->write(rest, slice_ns)) {
                rest.remove_prefix(count);
                d_torn = !rest.empty();
                moved_ns = host_now_ns();
            } else if (host_now_ns() - moved_ns > patience_ns + most_ns(bytes.size())) {
                fail_blocked();
            }
        }
        return host_now_ns() + most_ns(bytes.size());
    }

    //! The next answer that means something. The port is read once more after the
    //! deadline, since this thread may have slept through it.
    std::optional<Answer> listen(std::int64_t deadline_ns)
    {
        for (bool expired = false;;) {
            while (const auto answer = d_format->take_answer(d_received)) {
                if (answer->type == Type::queried) {
                    d_open_queries = std::max(d_open_queries - 1, 0);
                }
                if (answer->type != Type::other) {
                    return answer;
                }
            }
            if (expired) {
                return std::nullopt;
            }
            d_mailbox->check();
            const std::int64_t left_ns = deadline_ns - host_now_ns();
            expired = left_ns <= 0;
            const std::string bytes =
                d_port->read(std::clamp<std::int64_t>(left_ns, 0, slice_ns));
            if (!bytes.empty()) {
                d_read_ns = host_now_ns();
                d_noise = d_noise.size() < 16 ? d_noise + bytes.substr(0, 16) : d_noise;
                d_received =
                    d_received.size() < max_answer_bytes ? d_received + bytes : "";
            }
        }
    }

    //! Calls `wanted` on each answer until it returns true or the time is over.
    template <typename Wanted>
    bool listen_for(std::int64_t deadline_ns, const Wanted& wanted)
    {
        while (const auto answer = listen(deadline_ns)) {
            if (wanted(*answer)) {
                return true;
            }
            // A board that never stops talking must not hold the link.
            if (d_read_ns > deadline_ns + patience_ns / 20) {
                while (d_format->take_answer(d_received)) {
                }
                break;
            }
        }
        return false;
    }

    // A surface that never replies.

    void announce(const Bits& bits, Applied& applied)
    {
        listen_for(d_awake_ns, [](const Answer& a) { return a.type == Type::banner; });
        d_awake_ns = host_now_ns();
        const int copies = applied.probe.kind == Kind::best ? copies_of_best : 1;
        for (int copy = 0; copy < copies; ++copy) {
            const std::string command = d_format->command(bits, ++d_sequence);
            d_mailbox->sleep_until(d_free_ns);
            d_mailbox->hold_until(d_until_ns - least_ns(command.size()));
            if (copy == 0) {
                applied.earliest_ns = host_now_ns() + least_ns(command.size());
            }
            d_free_ns = write(command) + d_margin_ns;
            await_departure(command.size());
        }
        applied.latest_ns = d_free_ns;
    }

    //! Sleeps through the command's time, which is longer if the kernel holds it back.
    void await_departure(std::size_t bytes)
    {
        if (d_line.serial) {
            d_mailbox->sleep_until(d_free_ns - d_margin_ns);
        }
        const std::int64_t give_up_ns = host_now_ns() + patience_ns;
        if (d_port->unsent() > 0) {
            while (d_port->unsent() > 0) {
                listen_for(host_now_ns(), [](const Answer&) { return false; });
                if (host_now_ns() > give_up_ns) {
                    fail_blocked();
                }
                d_mailbox->sleep_until(host_now_ns() + 200'000);
            }
            d_free_ns = host_now_ns() + most_ns(bytes) + d_margin_ns;
        } else if (!d_line.serial) {
            d_free_ns = host_now_ns() + most_ns(bytes) + d_margin_ns;
        }
        d_mailbox->sleep_until(d_free_ns);
    }

    // A surface that replies.

    void exchange(const Bits& bits, Applied& applied)
    {
        // The first probe meets a board that may still be starting, and nobody may be
        // left to repeat the best.
        const bool insist = !d_replied || applied.probe.kind == Kind::best;
        applied.earliest_ns = INT64_MAX;
        do {
            const std::string command = d_format->command(bits, ++d_sequence);
            d_mailbox->hold_until(d_until_ns - least_ns(command.size()));
            resynchronise();
            const std::int64_t begun_ns = host_now_ns();
            applied.doubt = !confirm(command, begun_ns + least_ns(command.size()));
            applied.earliest_ns =
                std::min(applied.earliest_ns, begun_ns + least_ns(command.size()));
            if (applied.doubt) {
                count_miss();
            }
        } while (applied.doubt && insist);
        applied.latest_ns =
            std::max(applied.doubt ? host_now_ns() : d_read_ns, applied.earliest_ns);
    }

    //! Sends the command. True if its own reply came, at d_read_ns.
    bool confirm(const std::string& command, std::int64_t soonest_ns)
    {
        const bool behind = d_owed++ > 0 && !d_wire.numbered;
        const auto is_reply = [&](const Answer& answer) {
            const bool ours = !d_wire.numbered || answer.sequence == d_sequence;
            if (ours && answer.type == Type::refused) {
                fail("{}: the board has no room for the {} bits of {}",
                     d_line.name,
                     d_surface.length,
                     d_surface.name);
            }
            d_understood |= answer.type == Type::done;
            return ours && answer.type == Type::done;
        };
        const std::int64_t deadline_ns = write(command) + d_timeout_ns;
        if (!listen_for(deadline_ns, is_reply)) {
            return false;
        }
        // If earlier replies never came, this may be one of them: the last one counts.
        while (--d_owed > 0 && behind &&
               listen_for(d_read_ns + most_ns(command.size()) + d_timeout_ns, is_reply)) {
        }
        if (d_read_ns < soonest_ns) {
            d_paced = false;
            d_owed = 1;
            d_mailbox->warn(
                fmt::format("{}: a reply came sooner than {} baud allows, so time on the "
                            "wire no longer counts as measuring time",
                            d_line.name,
                            d_line.baud));
            return false;
        }
        d_owed = d_open_queries = d_misses = 0;
        d_replied = true;
        d_understood = false;
        d_noise.clear();
        return true;
    }

    //! Makes sure that no reply to an earlier command is still on its way.
    void resynchronise()
    {
        listen_for(host_now_ns(), [this](const Answer& answer) {
            if (answer.type == Type::done) {
                d_understood = true;
                d_owed = d_owed > 0 && d_wire.query.empty() ? d_owed - 1 : 1;
            }
            return false;
        });
        if (d_owed == 0 || d_wire.numbered) {
            return;
        }
        if (d_wire.query.empty()) {
            listen_for(host_now_ns() + 3 * d_timeout_ns, [this](const Answer& answer) {
                d_understood |= answer.type == Type::done;
                return answer.type == Type::done && --d_owed == 0;
            });
            return;
        }
        // The board answers in order. Queries from before the last command may still be
        // answered, so only one answer more than those proves that its reply has passed.
        for (int needed = d_open_queries + 1; needed > 0;) {
            ++d_open_queries;
            const std::int64_t deadline_ns =
                write(d_wire.query) + most_ns(d_wire.shortest_bytes) + d_timeout_ns;
            if (listen_for(deadline_ns,
                           [](const Answer& a) { return a.type == Type::queried; })) {
                --needed;
                d_misses = d_understood ? d_misses : 0;
                d_understood = true;
            } else {
                count_miss();
            }
        }
        d_owed = 0;
    }

    void count_miss()
    {
        const std::int64_t now_ns = host_now_ns();
        if (d_misses++ == 0) {
            d_missing_since_ns = d_replied ? now_ns : std::max(now_ns, d_awake_ns);
        }
        if (d_misses < max_misses || now_ns - d_missing_since_ns < patience_ns) {
            return;
        }
        const std::string baud =
            d_line.serial ? fmt::format("a wrong baud rate (now {})", d_line.baud)
                          : "a wrong port";
        fail("{}: no valid reply to {} commands in a row; {}",
             d_line.name,
             d_misses,
             d_understood ? fmt::format("the board answers, so check the size, the wire "
                                        "format and reply_timeout_s in {}",
                                        d_surface.name)
             : d_replied  ? "the surface has stopped answering; check its power and cable"
             : d_noise.empty()
                 ? fmt::format("the line is silent: likely {}, or the board is off", baud)
                 : fmt::format("it sent '{}': likely {}, or another board",
                               in_ascii(d_noise, 16),
                               baud));
    }

    const Description d_surface;
    const std::unique_ptr<ByteFormat> d_format;
    const ByteFormat::Traits d_wire;
    const std::unique_ptr<Port> d_port;
    const Port::Traits d_line;
    const std::int64_t d_timeout_ns;
    const std::int64_t d_margin_ns;
    Mailbox* d_mailbox = nullptr;

    std::int64_t d_awake_ns;     //!< the board may be deaf until then
    std::int64_t d_until_ns = 0; //!< as promised in the last report
    std::int64_t d_free_ns = 0;  //!< the last unanswered command has taken effect by then
    std::int64_t d_read_ns = 0;  //!< when bytes last arrived
    bool d_paced;                //!< wire time is a lower bound
    bool d_torn = false;         //!< the last command was written only in part
    std::uint8_t d_sequence = 0;
    std::string d_received;
    int d_owed; //!< replies that may still come
    int d_open_queries = 0;

    // Since the last good reply, for the diagnosis.
    int d_misses = 0;
    std::int64_t d_missing_since_ns = 0;
    std::string d_noise;
    bool d_understood = false;
    bool d_replied = false; //!< ever
};

} // namespace

std::unique_ptr<Link> make_byte_link(const Description& surface,
                                     std::unique_ptr<Port> port)
{
    return std::make_unique<ByteLink>(surface, std::move(port));
}

} // namespace gr::irs
