// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/beamformer_impl.h"
#include "blocks/estimator_impl.h"
#include "blocks/messages.h"
#include "blocks/readings_sync.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/readings_beamformer.h>

namespace gr::irs {
namespace {

class readings_beamformer_impl : public Aiming<readings_beamformer>
{
public:
    readings_beamformer_impl(readings_sync::sptr sync, estimator::sptr estimator)
        : gr::hier_block2("readings_beamformer",
                          io_signature::make(0, 0, 0),
                          io_signature::make(0, 0, 0)),
          Aiming(std::move(estimator)),
          d_sync(std::move(sync))
    {
        connect_measurer(d_sync);
        msg_connect(sequencer(), key::request, d_sync, key::request);
        msg_connect(sequencer(), key::probe, d_sync, key::probe);
        for (const pmt::pmt_t& port : d_sync->report_ports()) {
            expose_input(*this, d_sync, port);
        }
        expose_input(*this, d_sync, key::applied);
        expose_output(*this, d_sync, key::probe);
    }

    Status status() const override
    {
        Status status = estimated_status();
        status.spent = d_sync->spent(status.run);
        // The flowgraph may end before the estimator hears of a failure.
        if (!status.done && status.error.empty()) {
            status.error = d_sync->error(status.run);
        }
        return status;
    }

    std::vector<std::string> warnings() const override
    {
        return d_sync->readings().warnings();
    }
    std::uint64_t dropped() const override { return d_sync->dropped(); }

private:
    readings_sync::sptr d_sync;
};

} // namespace

readings_beamformer::sptr readings_beamformer::make(const SearchSettings& search,
                                                    const ReadingsSettings& readings,
                                                    const BeamformerSettings& settings)
{
    if (search.bands != 1) {
        refuse("a report has no bands; give a field for each, as a receiver");
    }
    // One probe at a time, as the reports set the pace.
    const estimator::sptr planner =
        make_estimator(search,
                       settings.interim_every,
                       result_saver(search, settings, {}),
                       [](const SearchSettings& own, std::uint64_t number) {
                           return Run(own, number, 1);
                       });
    ReadingsSettings own = readings;
    if (own.sources.empty()) {
        own.sources.resize(search.receivers);
    }
    const readings_sync::sptr sync = readings_sync::make(own, settings.stop_when_done);
    if (sync->readings().receivers() != search.receivers) {
        refuse("the sources and fields make {} receivers, but the search has {}",
               sync->readings().receivers(),
               search.receivers);
    }
    return gnuradio::make_block_sptr<readings_beamformer_impl>(sync, planner);
}

} // namespace gr::irs
