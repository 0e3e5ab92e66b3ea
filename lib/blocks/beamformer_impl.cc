// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/beamformer_impl.h"

#include "aim/objective.h"
#include "base/checks.h"
#include "blocks/estimator_impl.h"
#include "blocks/joiner_block.h"
#include "blocks/messages.h"
#include "blocks/probe_sync_impl.h"
#include "blocks/recorder.h"
#include "blocks/unowned.h"
#include "files/log_format.h"
#include "files/output.h"
#include "timing/reading_length.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/report.h>

namespace gr::irs {
namespace {

void count_faults(const std::vector<probe_sync::sptr>& syncs, Status& status)
{
    for (const probe_sync::sptr& sync : syncs) {
        status.voided = std::max(status.voided, sync->voided());
        status.spent = std::max(status.spent, sync->spent());
        status.overflows += sync->overflows();
    }
}

class beamformer_impl : public Aiming<beamformer>
{
public:
    beamformer_impl(const std::vector<power_meter::sptr>& meters,
                    std::vector<probe_sync::sptr> syncs,
                    estimator::sptr estimator,
                    int bands,
                    bool stop_when_done)
        : gr::hier_block2(
              "beamformer",
              io_signature::make(meters.size(), meters.size(), sizeof(gr_complex)),
              io_signature::make(0, 0, 0)),
          Aiming(std::move(estimator)),
          d_syncs(std::move(syncs)),
          d_joiner(d_syncs.size() > 1 ? joiner_block::make(d_syncs, bands) : nullptr),
          d_stop_when_done(stop_when_done)
    {
        message_port_register_hier_in(key::applied);
        for (std::size_t i = 0; i < meters.size(); ++i) {
            connect(self(), i, meters[i], 0);
            for (int port = 0; port < (bands > 1 ? 2 : 1); ++port) {
                connect(meters[i], port, d_syncs[i], port);
            }
            msg_connect(unowned(*this), key::applied, d_syncs[i], key::applied);
        }
        if (d_joiner) {
            d_joiner->connect_syncs(*this);
        }
        connect_measurer(d_joiner ? block_sptr(d_joiner) : d_syncs[0]);
        expose_output(*this, sequencer(), key::probe);
    }

    Status status() const override
    {
        const std::uint64_t synced_run = d_syncs[0]->run();
        Status status = estimated_status(synced_run);
        if (synced_run == status.run) {
            count_faults(d_syncs, status);
        }
        // A failure that ends the flowgraph also ends the runs that were to follow.
        if ((synced_run == status.run || d_stop_when_done) && !status.done &&
            status.error.empty()) {
            status.error = d_joiner ? d_joiner->error(synced_run) : d_syncs[0]->error();
        }
        return status;
    }

private:
    std::vector<probe_sync::sptr> d_syncs; //!< one for each receiver
    joiner_block::sptr d_joiner;           //!< if there are several
    const bool d_stop_when_done;
};

} // namespace

void expose_input(hier_block2& outer,
                  const basic_block_sptr& inner,
                  const pmt::pmt_t& port)
{
    outer.message_port_register_hier_in(port);
    outer.msg_connect(unowned(outer), port, inner, port);
}

void expose_output(hier_block2& outer,
                   const basic_block_sptr& inner,
                   const pmt::pmt_t& port)
{
    outer.message_port_register_hier_out(port);
    outer.msg_connect(inner, port, unowned(outer), port);
}

std::function<void(const Status&)>
result_saver(const SearchSettings& search,
             BeamformerSettings settings,
             const std::vector<probe_sync::sptr>& syncs)
{
    if (settings.save_path.empty()) {
        return {};
    }
    check_can_save(settings.save_path, settings.overwrite);
    settings.setup = with_grid(settings.setup, search);
    return
        [levels = search.levels, settings, syncs, first = true](Status status) mutable {
            count_faults(syncs, status);
            save_report(first ? settings.save_path : next_free_path(settings.save_path),
                        report_of(status, levels, settings.setup),
                        first && settings.overwrite);
            first = false;
        };
}

// The parts are made first, so that a bad setting throws before the hierarchy exists.
beamformer::sptr beamformer::make(const SearchSettings& search,
                                  const Timing& timing,
                                  const BeamformerSettings& settings)
{
    const Objective checked(search);
    const int bands = search.bands;
    const std::size_t receivers = search.receivers;
    if (bands > 1 && settings.tone_hz) {
        refuse("a stream is either split into bands or measured at one tone");
    }
    if (!settings.rates_hz.empty() && settings.rates_hz.size() != receivers) {
        refuse("{} sample rates for {} receivers", settings.rates_hz.size(), receivers);
    }
    std::vector<power_meter::sptr> meters;
    std::vector<probe_sync::sptr> syncs;
    std::vector<RecordedReceiver> timings;
    for (std::size_t i = 0; i < receivers; ++i) {
        Timing own = timing;
        own.rate_hz = settings.rates_hz.empty() ? timing.rate_hz : settings.rates_hz[i];
        const int length = bands > 1 ? band_reading_length(own, bands)
                                     : reading_length(own, settings.tone_hz);
        meters.push_back(bands > 1
                             ? power_meter::make_for_bands(
                                   own.rate_hz, length, bands, settings.full_scale)
                             : power_meter::make_searching(own.rate_hz,
                                                           length,
                                                           settings.tone_hz,
                                                           settings.full_scale,
                                                           settings.tone_search_hz));
        meters.back()->mark_packets(settings.packets);
        timings.push_back({ own, length });
        syncs.push_back(
            make_sync({ own,
                        length,
                        bands,
                        settings.stop_when_done,
                        settings.tone_hz.has_value(),
                        receivers > 1 ? std::optional<int>(i) : std::nullopt }));
    }
    const estimator::sptr planner = make_estimator(
        search, settings.interim_every, result_saver(search, settings, syncs));
    std::vector<block_sptr> recorded(syncs.begin(), syncs.end());
    recorded.push_back(planner);
    start_recording(recorded, { planner->settings(), timings }, settings);
    return gnuradio::make_block_sptr<beamformer_impl>(
        meters, syncs, planner, bands, settings.stop_when_done);
}

} // namespace gr::irs
