// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/messages.h"

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>

#include <atomic>
#include <functional>

namespace gr::irs {

// What the beamformers for samples and for reports share.

//! Makes a message port of an inner block one of the hierarchy's own.
void expose_input(hier_block2& outer,
                  const basic_block_sptr& inner,
                  const pmt::pmt_t& port);
void expose_output(hier_block2& outer,
                   const basic_block_sptr& inner,
                   const pmt::pmt_t& port);

//! The half of a beamformer that plans and sends the probes, whatever measures them.
template <typename Interface>
class Aiming : public Interface
{
public:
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
        d_least_run = this->status().run + 1;
        d_sequencer->_post(key::start, pmt::PMT_T);
    }
    void finish() override { d_sequencer->_post(key::finish, pmt::PMT_T); }

protected:
    explicit Aiming(estimator::sptr estimator) : d_estimator(std::move(estimator)) {}

    //! Closes the loop through the block that gives measurements, the pace and errors.
    //! The sequencer's `probe` is left to the caller.
    void connect_measurer(const basic_block_sptr& measurer)
    {
        this->msg_connect(measurer, key::measurement, d_estimator, key::measurement);
        this->msg_connect(measurer, key::pace, d_sequencer, key::pace);
        this->msg_connect(d_sequencer, key::request, d_estimator, key::request);
        this->msg_connect(d_estimator, key::plan, d_sequencer, key::plan);
        expose_input(*this, d_sequencer, key::start);
        expose_input(*this, d_sequencer, key::finish);
        expose_input(*this, d_estimator, key::interim);
        expose_output(*this, measurer, key::measurement);
        expose_output(*this, measurer, key::error);
        expose_output(*this, d_estimator, key::result);
    }

    const probe_sequencer::sptr& sequencer() const { return d_sequencer; }

    //! The estimator's. The parts hear of a new run one after another, and nothing of the
    //! old one shows once any has, as the measurer has of `measurer_run`.
    Status estimated_status(std::uint64_t measurer_run = 0) const
    {
        Status status = d_estimator->status();
        if (const std::uint64_t run = std::max(measurer_run, d_least_run.load());
            run > status.run) {
            status = {};
            status.run = run;
        }
        return status;
    }

private:
    const estimator::sptr d_estimator;
    const probe_sequencer::sptr d_sequencer = probe_sequencer::make();
    std::atomic<std::uint64_t> d_least_run = 0; //!< that restart() has asked for
};

//! Saves each run's result, with the faults that the `syncs` counted. Empty if there is
//! no `save_path`.
std::function<void(const Status&)>
result_saver(const SearchSettings& search,
             BeamformerSettings settings,
             const std::vector<probe_sync::sptr>& syncs);

} // namespace gr::irs
