// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/formats/wire_format.h"
#include "links/mailbox.h"
#include "links/ports/port.h"

namespace gr::irs {

//! A board's port and wire format together: it writes bytes, hears answers, and says what
//! is wrong with a board that has stopped making progress. Every wait throws Stopped once
//! the mailbox has nothing left to finish.
class Conversation
{
public:
    using Wanted = std::function<bool(const Answer&)>;

    //! The likely cause if a TCP server takes the connection and then says nothing.
    static constexpr const char* silent_server =
        "the server took the connection but is silent: some serve one client at a time, "
        "or only one in their life, so restart it; else the port is wrong";

    Conversation(const Description& surface, std::unique_ptr<Port> port);

    const Description& surface() const { return d_surface; }
    const ByteFormat& format() const { return *d_format; }
    const ByteFormat::Traits& wire() const { return d_wire; }
    const Port::Traits& line() const { return d_line; }
    //! The wait for a reply, from the command's end on the wire.
    std::int64_t timeout_ns() const;

    //! Call it before any other that waits. It forgets earlier misses.
    void attend(Mailbox& mailbox);
    //! Shows `see` all bytes as they arrive.
    void watch(std::function<void(const std::string&)> see) { d_see = std::move(see); }

    // Time on the wire, at 8N1.

    std::int64_t usual_ns(std::size_t bytes) const;
    std::int64_t most_ns(std::size_t bytes) const;
    //! Before this the board cannot act on a command. 0 unless a UART sets the pace.
    std::int64_t least_ns(std::size_t bytes) const;
    void distrust_wire_time() { d_paced = false; }

    //! Sends nothing until the board has greeted us or had its time to start, and then
    //! discards all that it has said. True if it greeted. Later calls return false at
    //! once.
    bool await_start();
    //! Returns the moment by which the bytes should have left the wire.
    std::int64_t write(const std::string& command);
    //! Waits while the kernel holds bytes back. True if it did.
    bool await_departure();
    //! Calls `wanted` on each answer until it returns true or the time is over.
    bool listen_for(std::int64_t deadline_ns, const Wanted& wanted);
    //! When bytes last arrived.
    std::int64_t read_ns() const { return d_read_ns; }
    //! Some boards hang up on a command that they refuse. False if that cannot be it.
    bool reconnect_after_refusal();

    void count_success();
    //! Throws, with the likely cause, once misses have gone on for too long.
    void count_miss();
    //! The board has answered a query, so what was missed before it says nothing more.
    void count_answered_query();
    bool has_replied() const { return d_replied; }
    bool has_started() const { return d_started; }

private:
    //! What the board has done since its last good reply.
    struct Trouble {
        int misses = 0;
        std::int64_t since_ns = 0; //!< the first miss
        std::string first_bytes = {};
        std::size_t bytes = 0;
        std::size_t answers = 0;
        bool understood = false; //!< it said something that the description lists
        std::optional<std::string> refusal = {};
    };

    void receive(const std::string& bytes);
    void note(const Answer& answer);
    std::string likely_cause() const;
    [[noreturn]] void fail_blocked() const;

    const Description d_surface;
    const std::unique_ptr<ByteFormat> d_format;
    const ByteFormat::Traits d_wire;
    const std::unique_ptr<Port> d_port;
    const Port::Traits d_line;
    Mailbox* d_mailbox = nullptr;
    std::function<void(const std::string&)> d_see;

    std::int64_t d_opened_ns;
    bool d_started = false;
    bool d_paced;            //!< wire time is a lower bound
    bool d_torn = false;     //!< the last command was written only in part
    bool d_replied = false;  //!< ever
    bool d_has_read = false; //!< the other side has taken a command, ever
    std::string d_received;
    std::int64_t d_read_ns = 0;
    int d_surplus = 0; //!< recent replies that nothing asked for
    Trouble d_trouble;
};

} // namespace gr::irs
