// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/mailbox.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {

Mailbox::Mailbox(std::function<void(const Applied&)> report,
                 std::function<void(const std::string&)> warn)
    : d_report(std::move(report)), d_warn(std::move(warn))
{
}

template <typename Stale>
void Mailbox::discard(const Stale& stale)
{
    const auto goes = [&](const Probe& p) { return p.kind != Kind::best && stale(p); };
    d_waiting.erase(std::remove_if(d_waiting.begin(), d_waiting.end(), goes),
                    d_waiting.end());
}

template <typename Done>
void Mailbox::wait(std::unique_lock<std::mutex>& lock,
                   std::int64_t host_ns,
                   const Done& done)
{
    for (check_locked(); !done() && host_now_ns() < host_ns; check_locked()) {
        const std::chrono::nanoseconds wake(
            std::min(host_ns, d_stop_by_ns.value_or(host_ns)));
        d_changed.wait_until(lock, std::chrono::steady_clock::time_point(wake));
    }
}

void Mailbox::open()
{
    const std::lock_guard lock(d_mutex);
    d_waiting.clear();
    d_radio_clock.reset();
    d_stop_by_ns.reset();
    d_hurried = false;
    d_bests_in_hand = 0;
}

void Mailbox::push(Probe probe)
{
    const std::lock_guard lock(d_mutex);
    discard([&](const Probe& waiting) { return probe.supersedes(waiting); });
    if (d_waiting.size() >= capacity) {
        refuse("{} probes are waiting already; send more only as 'applied' reports them",
               capacity);
    }
    if (probe.radio_clock) {
        d_radio_clock = probe.radio_clock;
    }
    d_waiting.push_back(std::move(probe));
    d_changed.notify_all();
}

void Mailbox::close(double patience_s)
{
    const std::lock_guard lock(d_mutex);
    discard([](const Probe&) { return true; });
    d_stop_by_ns = host_now_ns() + to_ns(patience_s);
    d_hurried = true;
    d_changed.notify_all();
}

void Mailbox::promise(std::int64_t host_ns)
{
    const std::lock_guard lock(d_mutex);
    d_promised_ns = host_ns;
}

std::int64_t Mailbox::promised_ns() const
{
    const std::lock_guard lock(d_mutex);
    return d_promised_ns;
}

void Mailbox::hurry()
{
    const std::lock_guard lock(d_mutex);
    d_hurried = true;
    d_changed.notify_all();
}

std::optional<Probe> Mailbox::take_by(std::int64_t deadline_ns)
{
    std::unique_lock lock(d_mutex);
    wait(lock, deadline_ns, [this] { return !d_waiting.empty(); });
    if (d_waiting.empty()) {
        return std::nullopt;
    }
    Probe probe = std::move(d_waiting.front());
    d_waiting.pop_front();
    d_run_in_hand = probe.run;
    d_bests_in_hand += probe.kind == Kind::best;
    return probe;
}

Probe Mailbox::take()
{
    while (true) {
        if (auto probe = take_by(host_now_ns() + to_ns(60))) {
            return std::move(*probe);
        }
    }
}

std::optional<Probe> Mailbox::take_ahead(std::uint64_t run)
{
    const std::lock_guard lock(d_mutex);
    if (d_waiting.empty() || d_waiting.front().run != run ||
        d_waiting.front().kind == Kind::best) {
        return std::nullopt;
    }
    Probe probe = std::move(d_waiting.front());
    d_waiting.pop_front();
    return probe;
}

bool Mailbox::take_of_run(std::uint64_t run)
{
    std::unique_lock lock(d_mutex);
    while (d_waiting.empty()) {
        wait(lock, host_now_ns() + to_ns(60), [this] { return !d_waiting.empty(); });
    }
    if (d_waiting.front().run != run) {
        return false;
    }
    d_waiting.pop_front();
    return true;
}

void Mailbox::report(const Applied& applied)
{
    if (applied.probe.kind == Kind::best) {
        const std::lock_guard lock(d_mutex);
        --d_bests_in_hand;
    }
    d_report(applied);
}

std::uint64_t Mailbox::abandon()
{
    const std::lock_guard lock(d_mutex);
    d_bests_in_hand = 0;
    discard([this](const Probe& probe) { return probe.run == d_run_in_hand; });
    return d_run_in_hand;
}

void Mailbox::check_locked() const
{
    if (d_stop_by_ns &&
        ((d_waiting.empty() && d_bests_in_hand == 0) || host_now_ns() >= *d_stop_by_ns)) {
        throw Stopped();
    }
}

void Mailbox::check() const
{
    const std::lock_guard lock(d_mutex);
    check_locked();
}

void Mailbox::sleep_until(std::int64_t host_ns)
{
    std::unique_lock lock(d_mutex);
    wait(lock, host_ns, [] { return false; });
}

void Mailbox::hold_until(std::int64_t host_ns)
{
    std::unique_lock lock(d_mutex);
    wait(lock, host_ns, [this] { return d_hurried; });
}

bool Mailbox::closed() const
{
    const std::lock_guard lock(d_mutex);
    return d_stop_by_ns.has_value();
}

bool Mailbox::owes_best() const
{
    const std::lock_guard lock(d_mutex);
    return d_bests_in_hand > 0 ||
           std::any_of(d_waiting.begin(), d_waiting.end(), [](const Probe& probe) {
               return probe.kind == Kind::best;
           });
}

std::optional<RadioClock> Mailbox::radio_clock() const
{
    const std::lock_guard lock(d_mutex);
    return d_radio_clock;
}

} // namespace gr::irs
