// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/joiner_block.h"

#include "base/checks.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/pace_message.h"
#include "run/joiner.h"
#include "timing/timing_rule.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <mutex>

namespace gr::irs {
namespace {

pmt::pmt_t port_of(const pmt::pmt_t& name, std::size_t receiver)
{
    return pmt::intern(pmt::symbol_to_string(name) + std::to_string(receiver));
}

class joiner_block_impl : public Guarded<joiner_block>
{
public:
    joiner_block_impl(const std::vector<probe_sync::sptr>& syncs, int bands)
        : gr::block("joiner", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_syncs(syncs),
          d_bands(bands),
          d_joiner(syncs.size(), bands)
    {
        message_port_register_out(key::measurement);
        message_port_register_out(key::pace);
        message_port_register_out(key::error);
        for (int i = 0; i < static_cast<int>(syncs.size()); ++i) {
            handle(port_of(key::measurement, i), [this, i](const pmt::pmt_t& message) {
                pass_on(d_joiner.measured(i, measurement_from(Fields(message))));
            });
            handle(port_of(key::pace, i),
                   [this, i](const pmt::pmt_t& message) { on_pace(i, Fields(message)); });
        }
    }

    void connect_syncs(gr::hier_block2& graph) override
    {
        for (std::size_t i = 0; i < d_syncs.size(); ++i) {
            for (const pmt::pmt_t& port : { key::measurement, key::pace }) {
                graph.msg_connect(d_syncs[i], port, to_basic_block(), port_of(port, i));
            }
        }
    }

    std::string error(std::uint64_t run) const override
    {
        const std::lock_guard lock(d_error_mutex);
        return run == d_ended_run ? d_error : "";
    }

    void on_start() override { d_joiner = Joiner(d_syncs.size(), d_bands); }

    // The block ends with the first of its syncs, and takes the others with it.
    bool stop() override
    {
        for (std::size_t i = 0; i < d_syncs.size(); ++i) {
            drain(port_of(key::measurement, i));
            drain(port_of(key::pace, i));
        }
        for (std::size_t i = 0; i < d_syncs.size(); ++i) {
            const block_detail_sptr detail = d_syncs[i]->detail();
            if (detail && detail->input(0)->done()) {
                const std::string cause = breakdown_upstream(*d_syncs[i]);
                fail_run(d_syncs[i]->run(),
                         fmt::format("receiver {}: {}",
                                     i,
                                     cause.empty() ? "the sample stream ended" : cause));
            }
        }
        return true;
    }

private:
    void on_pace(int receiver, const Fields& fields)
    {
        const std::uint64_t run = fields.count(key::run, 0);
        if (fields.has(key::error)) {
            fail_run(run, error_from(fields));
        } else if (fields.has(key::again)) {
            d_void_cause = fields.at(key::cause);
            pass_on(d_joiner.voided(receiver,
                                    probe_from(fields.at(key::again)),
                                    wanted_again(pmt::symbol_to_string(d_void_cause))));
        } else if (const auto pace = d_joiner.pace(receiver, run, pace_from(fields))) {
            message_port_pub(key::pace, to_message(*pace, run));
        }
    }

    void pass_on(const std::optional<Joiner::Joined>& joined)
    {
        if (joined && joined->measurement) {
            message_port_pub(key::measurement, to_message(*joined->measurement));
            if (joined->probe.last && is_first_end(joined->probe.run, "")) {
                tell_syncs(
                    dictionary({ { key::action, key::last },
                                 { key::run, pmt::from_uint64(joined->probe.run) } }));
            }
        } else if (joined) {
            message_port_pub(key::pace,
                             dictionary({ { key::again, to_message(joined->probe) },
                                          { key::cause, d_void_cause } }));
        }
    }

    void fail_run(std::uint64_t run, const std::string& cause)
    {
        if (is_first_end(run, cause)) {
            const pmt::pmt_t message = error_message(cause, run);
            message_port_pub(key::pace, message);
            message_port_pub(key::error, message);
            tell_syncs(dictionary({ { key::action, key::fail } }, message));
        }
    }

    bool is_first_end(std::uint64_t run, const std::string& error)
    {
        const std::lock_guard lock(d_error_mutex);
        if (d_ended_run && *d_ended_run >= run) {
            return false;
        }
        d_ended_run = run;
        d_error = error;
        return true;
    }

    void tell_syncs(const pmt::pmt_t& request)
    {
        for (const probe_sync::sptr& sync : d_syncs) {
            sync->_post(key::request, request);
        }
    }

    const std::vector<probe_sync::sptr> d_syncs;
    const int d_bands;
    Joiner d_joiner;
    pmt::pmt_t d_void_cause = pmt::PMT_NIL;
    mutable std::mutex d_error_mutex;
    std::optional<std::uint64_t> d_ended_run;
    std::string d_error;
};

} // namespace

joiner_block::sptr joiner_block::make(const std::vector<probe_sync::sptr>& syncs,
                                      int bands)
{
    return gnuradio::make_block_sptr<joiner_block_impl>(syncs, bands);
}

} // namespace gr::irs
