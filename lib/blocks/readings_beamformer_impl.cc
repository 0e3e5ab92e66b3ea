// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/beamformer_impl.h"
#include "blocks/estimator_impl.h"
#include "blocks/messages.h"
#include "blocks/readings_sync.h"
#include "blocks/unowned.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/readings_beamformer.h>

#include <atomic>

namespace gr::irs {
namespace {

class readings_beamformer_impl : public readings_beamformer
{
public:
    readings_beamformer_impl(readings_sync::sptr sync, estimator::sptr estimator)
        : gr::hier_block2("readings_beamformer",
                          io_signature::make(0, 0, 0),
                          io_signature::make(0, 0, 0)),
          d_sync(std::move(sync)),
          d_estimator(std::move(estimator)),
          d_sequencer(probe_sequencer::make())
    {
        msg_connect(d_sync, key::measurement, d_estimator, key::measurement);
        msg_connect(d_sync, key::pace, d_sequencer, key::pace);
        msg_connect(d_sequencer, key::request, d_estimator, key::request);
        msg_connect(d_sequencer, key::request, d_sync, key::request);
        msg_connect(d_sequencer, key::probe, d_sync, key::probe);
        msg_connect(d_estimator, key::plan, d_sequencer, key::plan);
        for (const pmt::pmt_t& port : d_sync->report_ports()) {
            expose_input(*this, d_sync, port);
        }
        expose_input(*this, d_sync, key::applied);
        expose_input(*this, d_sequencer, key::start);
        expose_input(*this, d_sequencer, key::finish);
        expose_input(*this, d_estimator, key::interim);
        for (const pmt::pmt_t& port : { key::probe, key::measurement, key::error }) {
            expose_output(*this, d_sync, port);
        }
        expose_output(*this, d_estimator, key::result);
    }

    void tell(const Configuration& configuration, double power) override
    {
        d_estimator->tell(configuration, power);
    }
    void tell_each(const Configuration& configuration,
                   const std::vector<double>& powers) override
    {
        d_estimator->tell_each(configuration, powers);
    }
    const SearchSettings& settings() const override { return d_estimator->settings(); }
    void restart() override
    {
        d_least_run = status().run + 1;
        d_sequencer->_post(key::start, pmt::PMT_T);
    }
    void finish() override { d_sequencer->_post(key::finish, pmt::PMT_T); }

    Status status() const override
    {
        Status status = d_estimator->status();
        if (status.run < d_least_run) {
            status = {};
            status.run = d_least_run;
        }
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
    estimator::sptr d_estimator;
    probe_sequencer::sptr d_sequencer;
    std::atomic<std::uint64_t> d_least_run = 0; //!< that restart() has asked for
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
                       [search](const SearchSettings& /*ahead*/, std::uint64_t number) {
                           return Run(search, number, 1);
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
