// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/probe_sequencer.h>

#include <deque>

namespace gr::irs {
namespace {

//! Probes that may wait in the sink, so that it never waits for a trip round the
//! flowgraph.
constexpr std::uint64_t max_unreported = 64;

class probe_sequencer_impl : public Guarded<probe_sequencer>
{
public:
    probe_sequencer_impl()
        : gr::block(
              "probe_sequencer", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0))
    {
        message_port_register_out(key::probe);
        message_port_register_out(key::request);
        handle(key::plan,
               [this](const pmt::pmt_t& message) { on_plan(Fields(message)); });
        handle(key::pace,
               [this](const pmt::pmt_t& message) { on_pace(Fields(message)); });
        handle(key::start, [this](const pmt::pmt_t& /*message*/) { begin_run(); });
        handle(key::finish,
               [this](const pmt::pmt_t& /*message*/) { request(key::finish); });
    }

    void on_start() override
    {
        d_hold_s.reset();
        begin_run();
    }

private:
    void request(const pmt::pmt_t& action)
    {
        message_port_pub(key::request,
                         dictionary({ { key::action, action },
                                      { key::run, pmt::from_uint64(d_run) } }));
    }

    void begin_run()
    {
        d_run += std::exchange(d_begun, true) ? 1 : 0;
        d_ending = false;
        d_failed = false;
        forget_waiting();
        request(key::start);
    }

    //! The sink forgets its own when the next probe reaches it.
    void forget_waiting()
    {
        d_waiting.clear();
        d_reported = d_sent;
    }

    void on_plan(const Fields& fields)
    {
        const Kind kind = kind_from(fields);
        const pmt::pmt_t configurations = fields.at(key::configurations);
        if (!pmt::is_vector(configurations) || pmt::length(configurations) == 0) {
            refuse("'configurations' is not a vector of at least one configuration");
        }
        std::vector<Probe> probes;
        for (std::size_t i = 0; i < pmt::length(configurations); ++i) {
            probes.push_back(
                { configuration_from(pmt::vector_ref(configurations, i)), kind, d_run });
        }
        if (fields.count(key::run, d_run) != d_run || d_failed || d_ending) {
            return;
        }
        if (kind == Kind::best) {
            forget_waiting();
            d_ending = probes.back().last = true;
        }
        std::move(probes.begin(), probes.end(), std::back_inserter(d_waiting));
        send();
    }

    void on_pace(const Fields& fields)
    {
        if (fields.has(key::error)) {
            d_failed = true;
            forget_waiting();
        } else if (fields.has(key::again)) {
            Probe probe = probe_from(fields.at(key::again));
            if (probe.run == d_run && !d_failed && (!d_ending || probe.last)) {
                d_waiting.push_front(std::move(probe));
            }
        } else {
            d_hold_s = in_range("'hold_s'", fields.number(key::hold_s), 0, 3600);
            d_radio_clock = radio_clock_from(fields);
            d_reported = std::clamp(fields.count(key::sequence, 0), d_reported, d_sent);
        }
        send();
    }

    void send()
    {
        while (d_hold_s && !d_waiting.empty() && d_sent - d_reported < max_unreported) {
            Probe& probe = d_waiting.front();
            probe.sequence = ++d_sent;
            probe.hold_s = *d_hold_s;
            probe.radio_clock = d_radio_clock;
            message_port_pub(key::probe, to_message(probe));
            d_waiting.pop_front();
        }
    }

    std::deque<Probe> d_waiting;
    std::uint64_t d_run = 0;
    std::uint64_t d_sent = 0;
    std::uint64_t d_reported = 0;
    std::optional<double> d_hold_s; //!< unknown until probe_sync is ready
    std::optional<RadioClock> d_radio_clock;
    bool d_begun = false;
    bool d_ending = false;
    bool d_failed = false;
};

} // namespace

probe_sequencer::sptr probe_sequencer::make()
{
    return gnuradio::make_block_sptr<probe_sequencer_impl>();
}

} // namespace gr::irs
