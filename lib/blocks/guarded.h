// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/breakdown.h"

#include <gnuradio/block.h>

#include <atomic>
#include <functional>
#include <utility>
#include <vector>

namespace gr::irs {

//! What Guarded takes for a block that has no public class.
template <typename Base>
struct Internal : virtual Base {
    virtual std::uint64_t dropped() const = 0;
};

//! Base of every block's implementation. An exception that leaves a handler hangs the
//! flowgraph, so a message that cannot be handled is logged, counted and dropped.
//! A block that cannot start ends, and the flowgraph with it. `Block` is the public
//! class, which declares dropped().
template <typename Block>
class Guarded : public Block, public Breakdown
{
public:
    std::uint64_t dropped() const override { return d_dropped; }

    bool start() final
    {
        clear_breakdown();
        try {
            // Blocks that end tell their neighbours `done`, even those that have ended
            // already. That word would end this block as soon as it is started again.
            if (std::exchange(d_started, true)) {
                discard(pmt::intern("system"));
                on_restart();
            }
            on_start();
            return true;
        } catch (const std::exception& error) {
            break_down(error.what());
            // GNU Radio ignores what start() returns.
            end_block(*this);
            return false;
        }
    }

protected:
    virtual void on_start() {}
    //! Comes before on_start() at every start but the first.
    virtual void on_restart() {}
    using Handler = std::function<void(const pmt::pmt_t&)>;

    //! Logs why the block cannot go on, for breakdown_upstream() to find. Any thread may
    //! call it. The block's work() must then return WORK_DONE.
    void break_down(const std::string& cause)
    {
        if (set_breakdown(cause)) {
            this->d_logger->error("{}", cause);
        }
    }

    void handle(const pmt::pmt_t& port, const Handler& handler)
    {
        const Handler guarded = [this, port, handler](const pmt::pmt_t& message) {
            attempt(port, [&] { handler(message); });
        };
        this->message_port_register_in(port);
        this->set_msg_handler(port, guarded);
        d_handlers.emplace_back(port, guarded);
    }

    //! Runs `action` on input that came under the port or tag `name`.
    template <typename Action>
    void attempt(const pmt::pmt_t& name, const Action& action)
    {
        try {
            action();
        } catch (const std::exception& error) {
            // A source of bad input must not flood the log.
            const std::uint64_t count = ++d_dropped;
            if (count <= 10 || (count & (count - 1)) == 0) {
                this->d_logger->error("dropped '{}' ({} so far): {}",
                                      pmt::symbol_to_string(name),
                                      count,
                                      error.what());
            }
        }
    }

    //! Forgets the messages that wait on a port.
    void discard(const pmt::pmt_t& port)
    {
        while (this->delete_head_nowait(port)) {
        }
    }

    //! For stop(): the scheduler can end a block while messages still wait on a port.
    void drain(const pmt::pmt_t& port)
    {
        for (const auto& [name, handler] : d_handlers) {
            while (const pmt::pmt_t message =
                       name == port ? this->delete_head_nowait(port) : nullptr) {
                handler(message);
            }
        }
    }

private:
    std::vector<std::pair<pmt::pmt_t, Handler>> d_handlers;
    std::atomic<std::uint64_t> d_dropped = 0;
    bool d_started = false;
};

} // namespace gr::irs
