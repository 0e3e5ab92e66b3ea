// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>

namespace gr::irs {

//! Unwinds a link's thread when its mailbox is closed.
struct Stopped {
};

//! What stands between a sink and the thread of its link: the probes that wait, the way
//! back for reports, and the order to stop.
class Mailbox
{
public:
    static constexpr std::size_t capacity = 1024;
    //! How long a best configuration may keep the link busy after close().
    static constexpr double grace_s = 3.0;

    Mailbox(std::function<void(const Applied&)> report,
            std::function<void(const std::string&)> warn);

    // For the sink.

    void open();
    //! A best configuration or a newer run discards the probes and checks that wait.
    void push(Probe probe);
    //! Discards all but the best configurations.
    void close(double patience_s = grace_s);

    // For whoever keeps this link in step with others.

    //! No later probe may take effect before `host_ns`.
    void promise(std::int64_t host_ns);
    //! Ends every hold, as close() does, but the link goes on.
    void hurry();

    // For the link. Those that wait throw Stopped once nothing is left to finish.

    //! The next probe, or nothing if none comes by `deadline_ns`.
    std::optional<Probe> take_by(std::int64_t deadline_ns);
    Probe take();
    //! The next probe if one waits now, belongs to `run`, and is not a best
    //! configuration.
    std::optional<Probe> take_ahead(std::uint64_t run);
    //! Waits for the next probe, and takes it only if it belongs to `run`.
    bool take_of_run(std::uint64_t run);
    void report(const Applied& applied);
    void warn(const std::string& text) const { d_warn(text); }
    //! Forgets the probes that were taken, and returns the run of the last one.
    std::uint64_t abandon();

    void check() const;
    void sleep_until(std::int64_t host_ns);
    //! As sleep_until(), but close() ends it, since nobody measures after that.
    void hold_until(std::int64_t host_ns);
    std::int64_t promised_ns() const;
    bool closed() const;
    //! True if a best configuration waits or is not yet reported.
    bool owes_best() const;
    //! From the newest probe that had one since open().
    std::optional<RadioClock> radio_clock() const;

private:
    template <typename Done>
    void wait(std::unique_lock<std::mutex>& lock, std::int64_t host_ns, const Done& done);
    template <typename Stale>
    void discard(const Stale& stale);
    void check_locked() const;

    std::function<void(const Applied&)> d_report;
    std::function<void(const std::string&)> d_warn;
    mutable std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<Probe> d_waiting;
    std::optional<RadioClock> d_radio_clock;
    std::optional<std::int64_t> d_stop_by_ns;
    std::int64_t d_promised_ns = 0;
    bool d_hurried = false;
    std::uint64_t d_run_in_hand = 0;
    int d_bests_in_hand = 0;
};

//! Drives one surface over one connection.
class Link
{
public:
    virtual ~Link() = default;

    //! Applies and reports probes until it throws: Stopped, or the device's failure. It
    //! may be called again after either.
    virtual void serve(Mailbox& mailbox) = 0;
};

} // namespace gr::irs
