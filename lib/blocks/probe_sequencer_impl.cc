// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/pace_message.h"
#include "blocks/way_back.h"
#include "run/sequencer.h"
#include "surface/surface.h"
#include "timing/timing_rule.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/probe_sequencer.h>

namespace gr::irs {
namespace {

Plan plan_from(const Fields& fields)
{
    Plan plan = {
        kind_from(fields), {}, fields.flag(key::withdraws), fields.flag(key::tracking)
    };
    const pmt::pmt_t configurations = fields.at(key::configurations);
    if (!pmt::is_vector(configurations) || pmt::length(configurations) == 0) {
        refuse("'configurations' is not a vector of at least one configuration");
    }
    for (std::size_t i = 0; i < pmt::length(configurations); ++i) {
        plan.configurations.push_back(
            configuration_from(pmt::vector_ref(configurations, i)));
    }
    return plan;
}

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
        handle(key::finish, [this](const pmt::pmt_t& /*message*/) {
            message_port_pub(key::request, request(key::finish));
        });
    }

    void on_restart() override { discard(key::finish); }

    void on_start() override
    {
        d_syncs.clear();
        d_sequencer.await_pace();
        begin_run();
    }

private:
    pmt::pmt_t request(const pmt::pmt_t& action) const
    {
        return dictionary({ { key::action, action },
                            { key::run, pmt::from_uint64(d_sequencer.run()) } });
    }

    pmt::pmt_t failure() const
    {
        return dictionary({ { key::action, key::fail } },
                          error_message(*d_sequencer.error(), d_sequencer.run()));
    }

    void tell_all(const pmt::pmt_t& message)
    {
        d_syncs.post(message);
        message_port_pub(key::request, message);
    }

    void begin_run()
    {
        d_sequencer.begin_run();
        // A probe_sync finds the timing afresh for each run, and then says so.
        if (!d_syncs.empty()) {
            d_sequencer.await_pace();
        }
        tell_all(request(key::start));
    }

    std::uint64_t run_of(const Fields& fields) const
    {
        return fields.count(key::run, d_sequencer.run());
    }

    //! Whichever part fails, the others hear of it from here.
    void on_error(const Fields& fields)
    {
        if (d_sequencer.fail(run_of(fields), error_from(fields))) {
            tell_all(failure());
        }
    }

    void on_plan(const Fields& fields)
    {
        if (fields.has(key::error)) {
            on_error(fields);
        } else {
            d_sequencer.add(run_of(fields), plan_from(fields));
            d_levels = in_range("'levels'", fields.count(key::levels, 0), 0, max_levels);
            d_method = fields.text(key::method, "");
        }
        send();
    }

    void on_pace(const Fields& fields)
    {
        if (fields.has(key::error)) {
            on_error(fields);
        } else if (fields.has(key::reply_to)) {
            d_syncs.add(fields.at(key::reply_to));
            d_syncs.post(request(key::start));
            if (d_sequencer.error()) {
                d_syncs.post(failure());
            }
        } else if (fields.has(key::again)) {
            d_sequencer.repeat(probe_from(fields.at(key::again)),
                               can_wait(fields.text(key::cause, "")));
        } else {
            d_sequencer.pace(run_of(fields), pace_from(fields));
        }
        send();
    }

    void send()
    {
        while (std::optional<Probe> probe = d_sequencer.next()) {
            probe->levels = d_levels;
            probe->method = d_method;
            message_port_pub(key::probe, to_message(*probe));
        }
        if (const std::uint64_t count = d_sequencer.shortfall()) {
            message_port_pub(key::request,
                             dictionary({ { key::probes, pmt::from_uint64(count) } },
                                        request(key::more)));
        }
    }

    Sequencer d_sequencer;
    WayBack d_syncs;
    // As the last plan gave them.
    int d_levels = 0;
    std::string d_method;
};

} // namespace

probe_sequencer::sptr probe_sequencer::make()
{
    return gnuradio::make_block_sptr<probe_sequencer_impl>();
}

} // namespace gr::irs
