// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/rule_input.h"
#include "blocks/unowned.h"
#include "blocks/watchdog.h"
#include "run/calibration.h"
#include "search/fixed_probes.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/sync_block.h>

#include <utility>

namespace gr::irs {
namespace {

//! If no more samples come, work() is not called to return WORK_DONE.
void end_without_input(const gr::block& block)
{
    block.detail()->input(0)->set_done(true);
}

constexpr int scouts = 24; //!< random configurations tried first

//! Sends one probe at a time, and keeps the readings round each switch.
class step_recorder : public Guarded<Internal<gr::sync_block>>
{
public:
    step_recorder(const CalibratorSettings& settings, int length)
        : gr::sync_block("calibrator",
                         io_signature::make(1, 1, sizeof(float)),
                         io_signature::make(0, 0, 0)),
          d_settings(settings),
          d_length(length),
          d_rule(timing(), length),
          d_scouts({ settings.elements, settings.levels }, 1, {})
    {
        d_status.total = scouts + settings.switches;
        message_port_register_out(key::probe);
        handle(key::applied,
               [this](const pmt::pmt_t& message) { on_applied(Fields(message)); });
    }

    CalibratorStatus status() const
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    void on_restart() override
    {
        d_rule = TimingRule(timing(), d_length);
        d_steps.clear();
        d_previous_known = d_begun = false;
        d_measured = 0;
        ++d_run;
        const std::lock_guard lock(d_mutex);
        d_status = { 0, d_status.total };
    }

    void on_start() override
    {
        d_watchdog.emplace(4.0 + 2 * d_length / d_settings.rate_hz,
                           [this] { give_up("the sample stream stopped"); });
    }

    bool stop() override
    {
        d_watchdog.reset();
        return true;
    }

    int work(int available,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        const std::size_t count = std::min<std::size_t>(available, TimingRule::max_chunk);
        if (d_watchdog) {
            d_watchdog->feed();
        }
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
            advance();
        });
        const std::lock_guard lock(d_mutex);
        d_status.measured = d_measured;
        return d_status.done || !d_status.error.empty() ? WORK_DONE
                                                        : static_cast<int>(count);
    }

private:
    Timing timing() const
    {
        const double hold_s = d_settings.hold_s;
        Timing timing = { d_settings.rate_hz, 0.4 * hold_s, 0.5 * hold_s, 0.1 * hold_s };
        timing.self_timing = false;
        return timing;
    }

    void on_applied(const Fields& fields)
    {
        if (fields.count(key::run, d_run) != d_run || fields.flag(key::ignored)) {
            return;
        }
        if (fields.has(key::error)) {
            give_up(error_from(fields));
        } else if (fields.has(key::clock) && !fields.has(key::configuration)) {
            d_rule.use_clock(clock_from(fields));
            advance();
        } else {
            d_rule.add_report(d_applied = applied_from(fields));
            advance();
        }
        if (const CalibratorStatus now = status(); now.done || !now.error.empty()) {
            end_without_input(*this);
        }
    }

    void advance()
    {
        const std::optional<WindowVerdict> verdict = d_rule.next_verdict();
        if (verdict) {
            take(*verdict);
        }
        if (!d_rule.fault().empty()) {
            give_up(d_rule.fault());
        } else if (verdict && d_measured == scouts + d_settings.switches) {
            conclude();
        } else if (verdict || (d_rule.ready() && !std::exchange(d_begun, true))) {
            send();
        }
    }

    void take(const WindowVerdict& verdict)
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
                d_steps.push_back(std::move(step));
                ++d_measured;
            }
        }
    }

    void send()
    {
        Probe probe;
        probe.run = d_run;
        probe.sequence = ++d_sent;
        probe.configuration =
            d_measured < scouts
                ? d_scouts.next()
                : (d_sent % 2 == 0 ? d_strong : d_weak).probe.configuration;
        // Uneven, so that a delay of several holds cannot pass for a short one.
        probe.hold_s =
            d_rule.hold_s() * (1 + 0.3 * Random(1, Purpose::method, d_sent).uniform());
        probe.radio_clock = d_rule.radio_clock();
        message_port_pub(key::probe, to_message(probe));
    }

    void conclude()
    {
        const std::optional<StepResponse> step = analyse_steps(d_steps);
        if (step && step->cut_off) {
            give_up(fmt::format(
                "some steps lie outside the time that was watched; try --hold {:g}",
                4 * d_settings.hold_s));
            return;
        }
        const std::lock_guard lock(d_mutex);
        d_status.measured = d_measured;
        d_status.done = true;
        if (!step) {
            d_logger->warn("no step in power could be seen");
            return;
        }
        const Calibration found = d_status.calibration.emplace(calibration_from(
            *step, d_steps[0].reading_s, d_applied.clock != Clock::host));
        d_logger->info("a step of {:.1f} dB comes {:.2f} ms late; use a settling time of "
                       "{:g} s and a guard of {:g} s",
                       found.contrast_db,
                       1e3 * found.delay_s,
                       found.settle_s,
                       found.guard_s);
    }

    void give_up(const std::string& cause)
    {
        const std::lock_guard lock(d_mutex);
        if (!d_status.done && d_status.error.empty()) {
            d_status.error = cause;
            d_logger->error("{}", cause);
        }
    }

    const CalibratorSettings d_settings;
    const int d_length;
    TimingRule d_rule;
    FixedProbes d_scouts;
    std::vector<tag_t> d_tags;
    std::vector<Step> d_steps;
    Applied d_applied;
    Measurement d_strong;
    Measurement d_weak;
    std::uint64_t d_run = 0;
    std::uint64_t d_sent = 0;
    int d_measured = 0;
    bool d_begun = false;
    bool d_previous_known = false;

    mutable std::mutex d_mutex;
    CalibratorStatus d_status;
    std::optional<Watchdog> d_watchdog;
};

class calibrator_impl : public calibrator
{
public:
    calibrator_impl(const power_meter::sptr& meter,
                    std::shared_ptr<step_recorder> recorder)
        : gr::hier_block2("calibrator",
                          io_signature::make(1, 1, sizeof(gr_complex)),
                          io_signature::make(0, 0, 0)),
          d_recorder(std::move(recorder))
    {
        connect(self(), 0, meter, 0);
        connect(meter, 0, d_recorder, 0);
        message_port_register_hier_in(key::applied);
        msg_connect(unowned(*this), key::applied, d_recorder, key::applied);
        message_port_register_hier_out(key::probe);
        msg_connect(d_recorder, key::probe, unowned(*this), key::probe);
    }

    CalibratorStatus status() const override { return d_recorder->status(); }

private:
    std::shared_ptr<step_recorder> d_recorder;
};

} // namespace

calibrator::sptr calibrator::make(const CalibratorSettings& settings)
{
    in_range("--switches", settings.switches, 8, 10'000);
    in_range("--hold", settings.hold_s, 0.005, 60);
    const int length =
        reading_length({ settings.rate_hz, settings.hold_s / 30 }, settings.tone_hz);
    const auto meter = power_meter::make_searching(settings.rate_hz,
                                                   length,
                                                   settings.tone_hz,
                                                   0.0,
                                                   BeamformerSettings().tone_search_hz);
    const auto recorder = gnuradio::make_block_sptr<step_recorder>(settings, length);
    return gnuradio::make_block_sptr<calibrator_impl>(meter, recorder);
}

} // namespace gr::irs
