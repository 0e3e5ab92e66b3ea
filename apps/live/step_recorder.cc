// SPDX-License-Identifier: GPL-3.0-or-later

#include "live/step_recorder.h"

#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/rule_input.h"
#include "search/fixed_probes.h"

#include <gnuradio/io_signature.h>

namespace gr::irs::app {
namespace {

class step_recorder_impl : public Guarded<step_recorder>
{
public:
    step_recorder_impl(const Surface& surface,
                       const Timing& timing,
                       int length,
                       int switches)
        : gr::sync_block("step_recorder",
                         io_signature::make(1, 1, sizeof(float)),
                         io_signature::make(0, 0, 0)),
          d_switches(switches),
          d_rule(timing, length),
          d_plan(surface, 1, {})
    {
        message_port_register_out(key::probe);
        handle(key::applied, [this](const pmt::pmt_t& message) {
            const Fields fields(message);
            d_record.error = fields.text(key::error, d_record.error);
            if (d_record.error.empty()) {
                d_rule.add_report(d_applied = applied_from(fields));
            }
        });
    }

    int measured() const override { return d_measured; }
    Record record() const override { return d_record; }

    int work(int available,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        const std::size_t count = std::min<std::size_t>(available, TimingRule::max_chunk);
        attempt(key::power, [&] {
            get_tags_in_window(d_tags, 0, 0, count);
            feed_rule(
                d_rule,
                static_cast<const float*>(inputs[0]),
                count,
                nitems_read(0),
                d_tags,
                [this](const auto& name, const auto& action) { attempt(name, action); });
            d_rule.arrived(host_now_ns());
            if (const std::optional<Verdict> verdict = d_rule.next_verdict()) {
                take(*verdict);
                send();
            } else if (d_rule.ready() && d_sent == 0) {
                send();
            }
            d_record.error = d_record.error.empty() ? d_rule.fault() : d_record.error;
        });
        return d_record.error.empty() && d_measured < scouts + d_switches
                   ? static_cast<int>(count)
                   : WORK_DONE;
    }

private:
    void take(const Verdict& verdict)
    {
        const Measurement& measurement = verdict.measurement;
        const bool was_known =
            std::exchange(d_previous_known, verdict.void_cause == nullptr);
        if (d_previous_known && d_measured < scouts) {
            d_strong = d_measured == 0 || measurement.power > d_strong.power ? measurement
                                                                             : d_strong;
            d_weak = d_measured == 0 || measurement.power < d_weak.power ? measurement
                                                                         : d_weak;
            // The first switch starts from neither of the two.
            d_previous_known = ++d_measured < scouts;
        } else if (d_previous_known && was_known) {
            Step step = d_rule.step_of(d_applied);
            step.rising = d_sent % 2 == 0;
            if (!step.readings.empty()) {
                d_record.steps.push_back(std::move(step));
                d_record.radio_clock = d_applied.clock == Clock::radio;
                ++d_measured;
            }
        }
    }

    void send()
    {
        Probe probe;
        probe.sequence = ++d_sent;
        probe.configuration =
            d_measured < scouts
                ? d_plan.next()
                : (d_sent % 2 == 0 ? d_strong : d_weak).probe.configuration;
        // Uneven, so that a delay of several holds cannot pass for a short one.
        probe.hold_s =
            d_rule.hold_s() * (1 + 0.3 * Random(1, Purpose::method, d_sent).uniform());
        probe.radio_clock = d_rule.radio_clock();
        message_port_pub(key::probe, to_message(probe));
    }

    const int d_switches;
    TimingRule d_rule;
    FixedProbes d_plan;
    std::vector<tag_t> d_tags;
    Applied d_applied;
    Measurement d_strong;
    Measurement d_weak;
    std::uint64_t d_sent = 0;
    bool d_previous_known = false;
    std::atomic<int> d_measured = 0;
    Record d_record;
};

} // namespace

std::shared_ptr<step_recorder> step_recorder::make(const Surface& surface,
                                                   const Timing& timing,
                                                   int length,
                                                   int switches)
{
    return gnuradio::make_block_sptr<step_recorder_impl>(
        surface, timing, length, switches);
}

} // namespace gr::irs::app
