// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/conversation.h"

#include "base/units.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

using Type = Answer::Type;

constexpr double baud_tolerance = 0.03;
//! The longest wait on the port between two looks at the mailbox.
constexpr std::int64_t slice_ns = 20'000'000;
//! A board has failed when it makes no progress for this long, over this many tries, or
//! for three times as long.
constexpr std::int64_t patience_ns = 2'000'000'000;
constexpr int max_misses = 5;
//! A program may load a vendor's library, or look for its device, before it reads.
constexpr std::int64_t program_start_ns = 15'000'000'000;
//! The wait for a `greeting` in a description that has no `startup_s`.
constexpr double default_greeting_s = 2.0;
//! Beyond the length of a command, which a board may repeat.
constexpr std::size_t max_line_bytes = 1 << 16;
//! This much talk, and none of it a reply, is more than the noise of a wrong baud rate.
constexpr std::size_t much_talk_bytes = 1024;
constexpr int max_surplus = 64;

} // namespace

Conversation::Conversation(const Description& surface, std::unique_ptr<Port> port)
    : d_surface(surface),
      d_format(make_byte_format(surface)),
      d_wire(d_format->traits()),
      d_port(std::move(port)),
      d_line(d_port->traits()),
      d_opened_ns(host_now_ns()),
      d_paced(d_line.paced && !surface.timing.acts_early)
{
}

void Conversation::attend(Mailbox& mailbox)
{
    d_mailbox = &mailbox;
    d_trouble = {};
    d_surplus = 0;
}

std::int64_t Conversation::timeout_ns() const
{
    return to_ns(d_surface.timing.reply_timeout_s + d_wire.busy_s);
}

std::int64_t Conversation::usual_ns(std::size_t bytes) const
{
    return d_line.baud == 0 ? 0 : to_ns(10.0 * bytes / d_line.baud);
}

std::int64_t Conversation::most_ns(std::size_t bytes) const
{
    return std::llround(usual_ns(bytes) * (1 + baud_tolerance));
}

// A board may act on the terminator's first byte, before its stop bit.
std::int64_t Conversation::least_ns(std::size_t bytes) const
{
    const std::size_t tail = std::max<std::size_t>(d_wire.terminator.size(), 1);
    return d_paced ? std::llround(usual_ns(bytes - tail) * (1 - baud_tolerance)) : 0;
}

bool Conversation::await_start()
{
    if (d_started) {
        return false;
    }
    // Only opening a serial port resets a board. A byte that reaches an Arduino Mega in
    // the next second keeps it in its bootloader.
    double wait_s = d_surface.timing.startup_s;
    if (d_wire.greets && wait_s == 0) {
        wait_s = default_greeting_s;
    } else if (!d_wire.greets && d_line.kind != Port::Kind::serial) {
        wait_s = 0;
    }
    const auto is_greeting = [this](const Answer& answer) {
        return answer.type == Type::greeting ||
               (answer.type == Type::done && d_wire.greets_as_it_replies);
    };
    const bool greeted = listen_for(d_opened_ns + to_ns(wait_s), is_greeting);
    d_started = true;
    if (!d_wire.greets_as_it_replies) {
        d_received.clear();
    }
    return greeted;
}

void Conversation::fail_blocked() const
{
    if (d_line.kind == Port::Kind::program) {
        fail("{}: the program has stopped reading its input", d_line.name);
    }
    fail("{}: the surface has stopped reading; reset it and check the cable",
         d_line.name);
}

std::int64_t Conversation::write(const std::string& command)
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
    // A board may say its reply twice, but not on and on.
    d_surplus = std::max(d_surplus - 2, -max_surplus);
    // The time that a program takes to start is not that of a late reply.
    if (d_line.kind == Port::Kind::program && !d_has_read) {
        await_departure();
    }
    return host_now_ns() + most_ns(bytes.size());
}

bool Conversation::await_departure()
{
    const bool starting = d_line.kind == Port::Kind::program && !d_has_read;
    const std::int64_t give_up_ns =
        host_now_ns() +
        (starting ? program_start_ns + to_ns(d_surface.timing.startup_s) : patience_ns);
    bool held = false;
    for (; d_port->unsent() > 0; held = true) {
        // Reading shows a lost connection, and frees a board that waits to be heard. What
        // is heard once the bytes are gone may be their reply, and stays for the caller.
        d_mailbox->check();
        receive(d_port->read(200'000));
        while (d_port->unsent() > 0) {
            const auto answer = d_format->take_answer(d_received);
            if (!answer) {
                break;
            }
            note(*answer);
        }
        if (host_now_ns() > give_up_ns) {
            fail_blocked();
        }
    }
    d_has_read = true;
    return held;
}

void Conversation::receive(const std::string& bytes)
{
    if (bytes.empty()) {
        return;
    }
    if (d_see) {
        d_see(bytes);
    }
    d_read_ns = host_now_ns();
    d_trouble.bytes += bytes.size();
    if (d_trouble.first_bytes.size() < 32) {
        d_trouble.first_bytes += bytes.substr(0, 32);
    }
    if (d_received.size() > max_line_bytes + 4 * d_wire.shortest_bytes) {
        const std::string start = in_ascii(std::exchange(d_received, {}), 16);
        if (d_wire.replies) {
            fail("{}: the board sends a line without end, '{}'; is it the board of {}?",
                 d_line.name,
                 start,
                 d_surface.name);
        }
    }
    d_received += bytes;
    // A datagram is a line, with or without a line end.
    if (d_line.kind == Port::Kind::udp) {
        d_received += '\n';
    }
}

void Conversation::note(const Answer& answer)
{
    ++d_trouble.answers;
    if (answer.type == Type::refused) {
        d_trouble.refusal = d_trouble.refusal.value_or(in_ascii(answer.said, 60));
    }
    if (answer.type != Type::done) {
        return;
    }
    d_trouble.understood = true;
    if (!d_wire.numbered && ++d_surplus > max_surplus) {
        fail("{}: the board says '{}' without end, unasked, so that cannot be its reply "
             "to a command; check 'reply' in {}",
             d_line.name,
             in_ascii(answer.said),
             d_surface.name);
    }
}

bool Conversation::listen_for(std::int64_t deadline_ns, const Wanted& wanted)
{
    // The port is read once more after the deadline, since this thread may have slept
    // through it. Only once, so a board that never stops talking cannot hold the link.
    for (bool expired = false;;) {
        while (const auto answer = d_format->take_answer(d_received)) {
            note(*answer);
            if (wanted(*answer)) {
                return true;
            }
        }
        if (expired) {
            return false;
        }
        d_mailbox->check();
        const std::int64_t left_ns = deadline_ns - host_now_ns();
        expired = left_ns <= 0;
        receive(d_port->read(std::clamp<std::int64_t>(left_ns, 0, slice_ns)));
    }
}

bool Conversation::reconnect_after_refusal()
{
    if (!d_trouble.refusal || !d_port->reconnect()) {
        return false;
    }
    d_opened_ns = host_now_ns();
    d_started = d_torn = false;
    d_received.clear();
    return true;
}

void Conversation::count_success()
{
    d_trouble = {};
    d_replied = true;
}

void Conversation::count_answered_query()
{
    if (!std::exchange(d_trouble.understood, true)) {
        d_trouble.misses = 0;
    }
}

void Conversation::count_miss()
{
    const std::int64_t now_ns = host_now_ns();
    if (d_trouble.misses++ == 0) {
        d_trouble.since_ns = now_ns;
    }
    // Text with no line end would hide every reply that follows it.
    if (now_ns - d_read_ns > timeout_ns() / 2) {
        d_received.clear();
    }
    if (now_ns - d_trouble.since_ns >=
        (d_trouble.misses >= max_misses ? patience_ns : 3 * patience_ns)) {
        fail("{}: no valid reply to {} commands in a row; {}",
             d_line.name,
             d_trouble.misses,
             likely_cause());
    }
}

std::string Conversation::likely_cause() const
{
    const std::string said = in_ascii(d_trouble.first_bytes, 16);
    if (d_trouble.refusal) {
        return fmt::format("the board refuses them with '{}', so check the size and the "
                           "wire format in {}",
                           *d_trouble.refusal,
                           d_surface.name);
    }
    if (d_trouble.understood) {
        return fmt::format("the board answers, so check the size, the wire format and "
                           "reply_timeout_s in {}",
                           d_surface.name);
    }
    const std::string baud = d_line.kind == Port::Kind::serial
                                 ? fmt::format("a wrong baud rate (now {})", d_line.baud)
                                 : "a wrong port";
    if (d_trouble.bytes > much_talk_bytes) {
        return fmt::format("the board {} without end ('{}'), but never replies: likely a "
                           "wrong 'reply' in {}, or {}",
                           d_trouble.answers == 0 ? "sends a line" : "talks",
                           said,
                           d_surface.name,
                           baud);
    }
    if (d_line.kind == Port::Kind::program) {
        return d_trouble.bytes == 0
                   ? "the program hangs, or does not flush its output"
                   : fmt::format("the program says '{}', which is not the 'reply' of {}",
                                 said,
                                 d_surface.name);
    }
    if (d_replied) {
        return "the surface has stopped answering; check its power and cable";
    }
    if (d_trouble.bytes == 0 && d_line.kind == Port::Kind::tcp) {
        return silent_server;
    }
    return d_trouble.bytes == 0
               ? fmt::format("the line is silent: likely {}, or the board is off", baud)
               : fmt::format("it sent '{}': likely {}, or another board", said, baud);
}

} // namespace gr::irs
