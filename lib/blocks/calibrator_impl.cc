// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/estimator_impl.h"
#include "blocks/messages.h"
#include "blocks/probe_sync_impl.h"
#include "blocks/unowned.h"
#include "timing/reading_length.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sequencer.h>

#include <utility>

namespace gr::irs {
namespace {

//! The blocks of a beamformer, whose run has the one phase of a calibration.
class calibrator_impl : public calibrator
{
public:
    calibrator_impl(const power_meter::sptr& meter,
                    probe_sync::sptr sync,
                    estimator::sptr estimator,
                    std::shared_ptr<StepWatch> watch,
                    int switches)
        : gr::hier_block2("calibrator",
                          io_signature::make(1, 1, sizeof(gr_complex)),
                          io_signature::make(0, 0, 0)),
          d_sync(std::move(sync)),
          d_estimator(std::move(estimator)),
          d_watch(std::move(watch)),
          d_total(calibration_scouts + switches)
    {
        const probe_sequencer::sptr sequencer = probe_sequencer::make();
        connect(self(), 0, meter, 0);
        connect(meter, 0, d_sync, 0);
        message_port_register_hier_in(key::applied);
        msg_connect(unowned(*this), key::applied, d_sync, key::applied);
        msg_connect(d_sync, key::measurement, d_estimator, key::measurement);
        msg_connect(d_sync, key::pace, sequencer, key::pace);
        msg_connect(sequencer, key::request, d_estimator, key::request);
        msg_connect(d_estimator, key::plan, sequencer, key::plan);
        message_port_register_hier_out(key::probe);
        msg_connect(sequencer, key::probe, unowned(*this), key::probe);
    }

    CalibratorStatus status() const override
    {
        const Status run = d_estimator->status();
        const std::lock_guard lock(d_watch->mutex);
        return { static_cast<int>(run.measured),
                 d_total,
                 run.done,
                 run.done || !run.error.empty() ? run.error : d_sync->error(),
                 run.done ? d_watch->found : std::nullopt };
    }

private:
    probe_sync::sptr d_sync;
    estimator::sptr d_estimator;
    std::shared_ptr<StepWatch> d_watch;
    int d_total;
};

void log_calibration(const std::optional<Calibration>& found)
{
    gr::logger logger("calibrator");
    if (!found) {
        logger.warn("no step in power could be seen");
        return;
    }
    logger.info("a step of {:.1f} dB comes {:.2f} ms late; use a settling time of "
                "{:g} s and a guard of {:g} s",
                found->contrast_db,
                1e3 * found->delay_s,
                found->settle_s,
                found->guard_s);
}

} // namespace

calibrator::sptr calibrator::make(const CalibratorSettings& settings)
{
    const int switches = in_range("--switches", settings.switches, 8, 10'000);
    const double hold_s = in_range("--hold", settings.hold_s, 0.005, 60);
    const int length =
        reading_length({ settings.rate_hz, hold_s / 30 }, settings.tone_hz);
    const auto meter = power_meter::make_searching(
        settings.rate_hz, length, settings.tone_hz, 0.0, settings.tone_search_hz);
    Timing timing = { settings.rate_hz, 0.4 * hold_s, 0.5 * hold_s, 0.1 * hold_s };
    timing.self_timing = false;
    const auto watch = std::make_shared<StepWatch>();
    SyncSettings syncing = { timing, length, 1, true };
    // A slow surface's edges lie inside these windows, and would pass for bursts.
    syncing.steady = true;
    syncing.watch = watch;
    const auto make_run = [=](const SearchSettings& search, std::uint64_t number) {
        return Run(search, number, row_of(make_calibration(switches, hold_s, watch)));
    };
    return gnuradio::make_block_sptr<calibrator_impl>(
        meter,
        make_sync(syncing),
        make_estimator(
            { settings.elements, settings.levels, calibration_scouts, "rms" },
            0,
            [watch](const Status&) { log_calibration(watch->found); },
            make_run),
        watch,
        switches);
}

} // namespace gr::irs
