// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/estimator_impl.h"
#include "blocks/messages.h"
#include "files/output.h"
#include "timing/timing_rule.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/irs/report.h>

#include <atomic>

namespace gr::irs {
namespace {

class beamformer_impl : public beamformer
{
public:
    beamformer_impl(const power_meter::sptr& meter,
                    probe_sync::sptr sync,
                    estimator::sptr estimator,
                    bool stop_when_done)
        : gr::hier_block2("beamformer",
                          io_signature::make(1, 1, sizeof(gr_complex)),
                          io_signature::make(0, 0, 0)),
          d_sync(std::move(sync)),
          d_estimator(std::move(estimator)),
          d_sequencer(probe_sequencer::make()),
          d_stop_when_done(stop_when_done)
    {
        connect(self(), 0, meter, 0);
        connect(meter, 0, d_sync, 0);
        msg_connect(d_sync, key::measurement, d_estimator, key::measurement);
        msg_connect(d_sync, key::pace, d_sequencer, key::pace);
        msg_connect(d_sequencer, key::request, d_estimator, key::request);
        msg_connect(d_estimator, key::plan, d_sequencer, key::plan);
        expose_input(d_sync, key::applied);
        expose_input(d_sequencer, key::start);
        expose_input(d_sequencer, key::finish);
        expose_input(d_estimator, key::interim);
        expose_output(d_sequencer, key::probe);
        expose_output(d_sync, key::measurement);
        expose_output(d_sync, key::error);
        expose_output(d_estimator, key::result);
    }

    void tell(const Configuration& configuration, double power) override
    {
        d_estimator->tell(configuration, power);
    }
    void restart() override
    {
        d_least_run = status().run + 1;
        d_sequencer->_post(key::start, pmt::PMT_T);
    }
    void finish() override { d_sequencer->_post(key::finish, pmt::PMT_T); }

    Status status() const override
    {
        // The parts hear of a new run one after another. Nothing of the old one shows
        // once any has.
        const std::uint64_t synced_run = d_sync->run();
        Status status = d_estimator->status();
        if (const std::uint64_t run = std::max(synced_run, d_least_run.load());
            run > status.run) {
            status = {};
            status.run = run;
        }
        if (synced_run == status.run) {
            status.voided = d_sync->voided();
            status.overflows = d_sync->overflows();
        }
        // A failure that ends the flowgraph also ends the runs that were to follow.
        if ((synced_run == status.run || d_stop_when_done) && !status.done &&
            status.error.empty()) {
            status.error = d_sync->error();
        }
        return status;
    }

private:
    void expose_input(const basic_block_sptr& block, const pmt::pmt_t& port)
    {
        message_port_register_hier_in(port);
        msg_connect(self(), port, block, port);
    }

    void expose_output(const basic_block_sptr& block, const pmt::pmt_t& port)
    {
        message_port_register_hier_out(port);
        msg_connect(block, port, self(), port);
    }

    probe_sync::sptr d_sync;
    estimator::sptr d_estimator;
    probe_sequencer::sptr d_sequencer;
    const bool d_stop_when_done;
    std::atomic<std::uint64_t> d_least_run = 0; //!< that restart() has asked for
};

std::function<void(const Status&)> saver(const SearchSettings& search,
                                         BeamformerSettings settings,
                                         const probe_sync::sptr& sync)
{
    if (settings.save_path.empty()) {
        return {};
    }
    check_can_save(settings.save_path, settings.overwrite);
    if (settings.setup.columns == 0 && search.columns > 0) {
        settings.setup.columns = search.columns;
        settings.setup.rows = search.elements / search.columns;
    }
    return [levels = search.levels, settings, sync, first = true](Status status) mutable {
        status.voided = sync->voided();
        status.overflows = sync->overflows();
        save_report(first ? settings.save_path : next_free_path(settings.save_path),
                    report_of(status, levels, settings.setup),
                    first && settings.overwrite);
        first = false;
    };
}

} // namespace

// The parts are made first, so that a bad setting throws before the hierarchy exists.
beamformer::sptr beamformer::make(const SearchSettings& search,
                                  const Timing& timing,
                                  const BeamformerSettings& settings)
{
    const int length = reading_length(timing, settings.tone_hz);
    const probe_sync::sptr sync =
        probe_sync::make(timing, length, settings.stop_when_done);
    return gnuradio::make_block_sptr<beamformer_impl>(
        power_meter::make_searching(timing.rate_hz,
                                    length,
                                    settings.tone_hz,
                                    settings.full_scale,
                                    settings.tone_search_hz),
        sync,
        make_estimator(search, settings.interim_every, saver(search, settings, sync)),
        settings.stop_when_done);
}

} // namespace gr::irs
