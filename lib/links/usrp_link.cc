// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/usrp_link.h"

#include "base/units.h"
#include "links/formats/wire_format.h"
#include "timing/radio_clock.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr double default_gpio_margin_s = 0.003;
constexpr std::int64_t poll_ns = 500'000;
constexpr std::int64_t radio_patience_ns = 3'000'000'000;
//! Every other command to the radio waits behind ours, so none is sent further ahead.
constexpr std::int64_t horizon_ns = 50'000'000;
//! A timed restart is set 50 ms ahead and waits behind our commands. If one of them is
//! due later, the restart comes late and is rejected, and the stream stops for good. So
//! on such a radio none is due more than this after it is sent.
constexpr std::int64_t max_lead_ns = 40'000'000;
//! Of that, the most that one probe's timed steps may take.
constexpr std::int64_t max_steps_ns = 5'000'000;
//! The time that gr-uhd is given to handle a command.
constexpr std::int64_t first_allowance_ns = 8'000'000;
constexpr std::int64_t min_allowance_ns = 2'000'000;
constexpr std::int64_t max_allowance_ns = 200'000'000;
//! Commands that run on arrival are at least this far apart.
constexpr std::int64_t burst_step_ns = 1'000;
//! gr-uhd receives nothing while it handles commands, so long sequences go in parts.
constexpr std::size_t burst_commands = 128;
//! A radio's clock that falls back by more than this was set anew.
constexpr std::int64_t clock_jump_ns = 100'000'000;

class UsrpLink : public Link
{
public:
    UsrpLink(const Description& surface,
             const RadioFamily& family,
             std::string bank,
             SendCommands send)
        : d_surface(surface),
          d_format(make_pin_format(surface)),
          d_wire(d_format->traits()),
          d_depth(family.depth),
          d_timed_restart(family.timed_restart),
          d_bank(std::move(bank)),
          d_send(std::move(send)),
          d_step_ns(std::max(to_ns(surface.timing.step_s), burst_step_ns)),
          d_margin_ns(to_ns(surface.timing.margin_s.value_or(default_gpio_margin_s)))
    {
        for (const int pin : d_wire.pins) {
            if (pin >= family.pins) {
                refuse("{} uses pin {}, but the bank of a {} has bits 0 to {}; pins are "
                       "bit numbers, not the connector's",
                       surface.name,
                       pin,
                       family.name,
                       family.pins - 1);
            }
            d_mask |= 1U << pin;
        }
    }

    void serve(Mailbox& mailbox) override
    {
        d_mailbox = &mailbox;
        d_flights.clear();
        std::optional<Probe> probe = mailbox.take();
        claim_pins();
        while (true) {
            if (probe) {
                const auto steps = d_format->steps(d_surface.bits(probe->configuration));
                if (const auto clock = mailbox.radio_clock()) {
                    schedule(*probe, steps, *clock);
                } else {
                    apply_now(*probe, steps);
                }
            }
            collect();
            probe = d_flights.empty() ? mailbox.take()
                                      : mailbox.take_by(host_now_ns() + poll_ns);
        }
    }

private:
    using Steps = std::vector<std::uint64_t>;

    //! A probe whose timed commands gr-uhd may not have handled yet.
    struct Flight {
        Applied applied;
        RadioClock clock;
        std::int64_t sent_ns;  //!< on the host's clock
        std::int64_t first_ns; //!< of its first command, on the radio's
        Receipt receipt;
    };

    GpioCommand output(std::uint64_t step,
                       std::optional<std::int64_t> radio_ns = {}) const
    {
        std::uint32_t value = 0;
        for (std::size_t i = 0; i < d_wire.pins.size(); ++i) {
            value |= ((step >> i) & 1) << d_wire.pins[i];
        }
        return { "OUT", value, d_mask, radio_ns };
    }

    void check_patience(std::int64_t sent_ns) const
    {
        if (host_now_ns() - sent_ns > radio_patience_ns) {
            fail("the USRP block has handled no command for {} s: it has stalled, or the "
                 "radio has no GPIO bank '{}', or another block keeps the messages of "
                 "'command'",
                 radio_patience_ns / 1'000'000'000,
                 d_bank);
        }
    }

    template <typename Ready>
    void wait_for(const Ready& ready)
    {
        for (collect(); !ready(); collect()) {
            d_mailbox->sleep_until(host_now_ns() + poll_ns);
        }
    }

    //! An untimed command would wait in the radio's queue behind a timed one.
    void wait_for_empty_queue()
    {
        wait_for([this] { return d_flights.empty() && host_now_ns() >= d_empty_ns; });
    }

    //! Returns the host's time when gr-uhd had handled them.
    std::int64_t send_now(const std::vector<GpioCommand>& commands)
    {
        wait_for_empty_queue();
        const std::int64_t sent_ns = host_now_ns();
        const Receipt receipt = d_send(d_bank, commands);
        while (*receipt == 0) {
            check_patience(sent_ns);
            d_mailbox->sleep_until(host_now_ns() + poll_ns);
        }
        return *receipt;
    }

    std::int64_t step_now(Steps::const_iterator step, Steps::const_iterator end)
    {
        const bool slow = d_step_ns > burst_step_ns;
        std::int64_t handled_ns = 0;
        while (step != end) {
            std::vector<GpioCommand> commands;
            while (step != end && commands.size() < (slow ? 1 : burst_commands)) {
                commands.push_back(output(*step++));
            }
            handled_ns = send_now(commands);
            // A command may arrive a margin after it was handled, and the next at once.
            d_empty_ns = slow ? handled_ns + d_margin_ns + d_step_ns : 0;
        }
        return handled_ns;
    }

    void claim_pins()
    {
        std::vector<GpioCommand> commands = { { "CTRL", 0, d_mask },
                                              { "DDR", d_mask, d_mask } };
        // UHD masks OUT by CTRL as it is written, and the pins drive from DDR on.
        if (d_wire.idle != 0) {
            commands.insert(commands.begin() + 1, output(d_wire.idle));
        }
        const std::int64_t handled_ns = send_now(commands);
        d_mailbox->sleep_until(handled_ns + to_ns(d_surface.timing.startup_s));
    }

    void apply_now(const Probe& probe, const Steps& steps)
    {
        const auto acting = steps.end() - d_wire.acting_steps;
        step_now(steps.begin(), acting);
        d_mailbox->hold_until(std::max(d_untimed_until_ns, d_timed_until_ns));
        Applied applied = { probe, Clock::host, host_now_ns() };
        applied.latest_ns = step_now(acting, steps.end()) + d_margin_ns;
        applied.until_ns = d_untimed_until_ns = applied.latest_ns + to_ns(probe.hold_s);
        d_mailbox->report(applied);
    }

    //! The first moment for which a command that is sent now should be in time.
    std::int64_t soonest_ns(const RadioClock& clock) const
    {
        // Where the lead is limited, a slow host makes commands late, which is reported.
        const std::int64_t spare_ns =
            max_lead_ns - max_steps_ns - d_margin_ns - to_ns(clock.guard_s);
        const std::int64_t allowance_ns =
            d_timed_restart
                ? std::min(d_allowance_ns, std::max(spare_ns, min_allowance_ns))
                : d_allowance_ns;
        return radio_most_ns(clock, host_now_ns()) + d_margin_ns + allowance_ns;
    }

    bool has_room(std::size_t commands, const RadioClock& clock)
    {
        const std::int64_t now_ns = radio_least_ns(clock, host_now_ns());
        while (!d_pending.empty() && d_pending.front() < now_ns) {
            d_pending.pop_front();
        }
        // While gr-uhd is behind, more commands would only be late as well.
        const bool overdue = !d_flights.empty() && d_flights.front().first_ns < now_ns;
        const std::int64_t furthest_ns =
            d_timed_restart
                ? std::max(now_ns + max_lead_ns - max_steps_ns, soonest_ns(clock))
                : soonest_ns(clock) + horizon_ns;
        const bool near = d_until_ns <= furthest_ns || d_mailbox->closed();
        return d_pending.size() + commands <= d_depth && !overdue && near;
    }

    void schedule(const Probe& probe, const Steps& steps, const RadioClock& clock)
    {
        if (offset_ns(clock) < d_offset_ns - clock_jump_ns) {
            wait_for_empty_queue();
            d_mailbox->hold_until(d_timed_until_ns);
            d_pending.clear();
            d_until_ns = d_last_ns = 0;
        }
        d_offset_ns = offset_ns(clock);

        // Steps that only prepare need no time, if the queue is too short for them all or
        // they would reach too far ahead.
        const bool brief =
            !d_timed_restart ||
            static_cast<std::int64_t>(steps.size()) * d_step_ns <= max_steps_ns;
        const std::size_t timed =
            steps.size() <= d_depth && brief ? steps.size() : d_wire.acting_steps;
        step_now(steps.begin(), steps.end() - timed);
        d_mailbox->hold_until(d_untimed_until_ns);
        wait_for([&] { return has_room(timed, clock); });

        const std::int64_t preparing_ns = (timed - d_wire.acting_steps) * d_step_ns;
        const std::int64_t first_ns =
            std::max({ soonest_ns(clock) + (timed < steps.size() ? d_step_ns : 0),
                       d_last_ns + d_step_ns,
                       d_mailbox->closed() ? 0 : d_until_ns - preparing_ns });
        std::vector<GpioCommand> commands;
        for (std::size_t i = 0; i < timed; ++i) {
            d_last_ns = first_ns + static_cast<std::int64_t>(i) * d_step_ns;
            d_pending.push_back(d_last_ns);
            commands.push_back(output(steps[steps.size() - timed + i], d_last_ns));
        }
        d_until_ns = d_last_ns + to_ns(probe.hold_s);
        d_empty_ns = host_by_ns(clock, d_last_ns + d_step_ns);
        Applied applied = { probe, Clock::radio, first_ns + preparing_ns, d_last_ns };
        const std::int64_t sent_ns = host_now_ns();
        Receipt receipt = d_send(d_bank, commands);
        d_flights.push_back(
            { std::move(applied), clock, sent_ns, first_ns, std::move(receipt) });
    }

    //! Reports the probes that gr-uhd has handled.
    void collect()
    {
        while (!d_flights.empty()) {
            const std::int64_t handled_ns = *d_flights.front().receipt;
            if (handled_ns == 0) {
                check_patience(d_flights.front().sent_ns);
                return;
            }
            Flight flight = std::move(d_flights.front());
            d_flights.pop_front();
            Applied& applied = flight.applied;
            const std::int64_t arrived_ns =
                radio_most_ns(flight.clock, handled_ns) + d_margin_ns;
            // Late steps run back to back, which a slow board may not follow.
            applied.doubt = arrived_ns > flight.first_ns &&
                            applied.latest_ns > flight.first_ns &&
                            d_step_ns > burst_step_ns;
            applied.latest_ns = std::max(applied.latest_ns, arrived_ns);
            if (d_step_ns > burst_step_ns) {
                d_empty_ns = std::max(d_empty_ns, handled_ns + d_margin_ns + d_step_ns);
            }
            adapt(handled_ns - flight.sent_ns);
            if (d_flights.empty()) {
                d_until_ns = std::max(applied.latest_ns + to_ns(applied.probe.hold_s),
                                      soonest_ns(flight.clock));
                d_timed_until_ns = host_by_ns(flight.clock, d_until_ns);
            }
            applied.until_ns =
                d_flights.empty() ? d_until_ns : d_flights.front().applied.earliest_ns;
            d_mailbox->report(applied);
        }
    }

    //! Follows the longest recent delay. One stall only doubles it, since a long lead
    //! slows a radio with a short queue.
    void adapt(std::int64_t delay_ns)
    {
        const std::int64_t wanted_ns =
            std::clamp(delay_ns * 3 / 2, d_allowance_ns * 99 / 100, d_allowance_ns * 2);
        d_allowance_ns = std::clamp(wanted_ns, min_allowance_ns, max_allowance_ns);
    }

    const Description d_surface;
    const std::unique_ptr<PinFormat> d_format;
    const PinFormat::Traits d_wire;
    const std::size_t d_depth;
    const bool d_timed_restart;
    const std::string d_bank;
    const SendCommands d_send;
    const std::int64_t d_step_ns;
    const std::int64_t d_margin_ns;
    std::uint32_t d_mask = 0;
    Mailbox* d_mailbox = nullptr;
    std::deque<Flight> d_flights;
    std::int64_t d_allowance_ns = first_allowance_ns;
    std::int64_t d_offset_ns = INT64_MIN / 2;

    // On the radio's clock. They outlive a stop, as the radio's queue does.
    std::deque<std::int64_t> d_pending;
    std::int64_t d_last_ns = 0;
    std::int64_t d_until_ns = 0;

    // On the host's clock.
    std::int64_t d_empty_ns = 0; //!< the radio's queue is empty by then
    std::int64_t d_timed_until_ns = 0;
    std::int64_t d_untimed_until_ns = 0;
};

} // namespace

std::unique_ptr<Link> make_usrp_link(const Description& surface,
                                     const std::string& radio,
                                     const std::string& bank,
                                     SendCommands send)
{
    check_has_pins(radio);
    const RadioFamily& family = radio_family(radio);
    return std::make_unique<UsrpLink>(
        surface, family, bank.empty() ? family.bank : bank, std::move(send));
}

} // namespace gr::irs
