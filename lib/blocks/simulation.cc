// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "files/log_format.h"
#include "sim/link_score.h"
#include "timing/comb.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/log_sink.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/top_block.h>

namespace gr::irs {
namespace {

constexpr int delay_samples = 5;
constexpr int settle_samples = 2;

//! Transmits a power of 1: a constant, or a tone in each band.
class Carrier : public sync_block
{
public:
    explicit Carrier(int bands)
        : sync_block("carrier",
                     io_signature::make(0, 0, 0),
                     io_signature::make(1, 1, sizeof(gr_complex))),
          d_period(bands > 1 ? comb(bands) : std::vector<gr_complex>{ 1.0F })
    {
        float power = 0.0F;
        for (const gr_complex sample : d_period) {
            power += std::norm(sample) / d_period.size();
        }
        for (gr_complex& sample : d_period) {
            sample /= std::sqrt(power);
        }
    }

    int work(int count,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        auto* const out = static_cast<gr_complex*>(outputs[0]);
        for (int i = 0; i < count; ++i) {
            out[i] = d_period[d_at];
            d_at = d_at + 1 < d_period.size() ? d_at + 1 : 0;
        }
        return count;
    }

private:
    std::vector<gr_complex> d_period;
    std::size_t d_at = 0;
};

//! Passes the measured probes to a LinkScore.
class LinkScorer : public Guarded<Internal<block>>
{
public:
    explicit LinkScorer(LinkScore& score)
        : block("link_scorer", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0))
    {
        handle(key::measurement, [&score](const pmt::pmt_t& message) {
            const Measurement measurement = measurement_from(Fields(message));
            if (const Probe& probe = measurement.probe; probe.kind == Kind::probe) {
                score.add(probe.configuration, measurement.time_s, probe.tracking);
            }
        });
    }

    bool stop() override
    {
        drain(key::measurement);
        return true;
    }
};

//! With bands, a frame of the FFT takes the place of a sample.
double window_samples(const Trial& trial)
{
    const int bands = trial.search.bands;
    return 1.0 * trial.samples_per_probe * (bands > 1 ? bins_per_band * bands : 1);
}

ChannelSettings channel_for(const Trial& trial)
{
    ChannelSettings channel = { trial.search.elements, trial.search.levels };
    if (trial.scene) {
        channel.rate_hz = std::min(
            trial.probes_per_s * (delay_samples + settle_samples + window_samples(trial)),
            2e8);
    }
    channel.seed = trial.search.seed;
    channel.scenario = trial.scenario;
    channel.scene = trial.scene;
    channel.columns = trial.search.columns;
    channel.receivers = trial.search.receivers;
    channel.bands = trial.search.bands;
    channel.bandwidth_hz = trial.bandwidth_hz;
    channel.states = true_surface(trial).states();
    channel.delay_s = delay_samples / channel.rate_hz;
    channel.settle_s = settle_samples / channel.rate_hz;
    return channel;
}

Setup setup_of(const Trial& trial, const std::string& note)
{
    Setup setup;
    setup.columns = columns_of(trial);
    setup.rows = setup.columns > 0 ? trial.search.elements / setup.columns : 0;
    setup.frequency_hz = trial.scene ? trial.scene->frequency_hz : 0.0;
    if (trial.scene) {
        setup.pitch_m.fill(pitch_of(*trial.scene));
        setup.bands_hz =
            equal_bands_hz(trial.search.bands, setup.frequency_hz, trial.bandwidth_hz);
    }
    setup.note = note;
    return setup;
}

//! Carrier → channel_sim ⇄ beamformer. Fills in the status, the notes and the link.
void probe(const Trial& trial, const SimulationLog& log, Outcome& outcome)
{
    const SearchSettings search = settings_for(trial, trial.search.method);
    const ChannelSettings channel = channel_for(trial);
    const Timing timing = { channel.rate_hz,
                            window_samples(trial) / channel.rate_hz,
                            channel.settle_s };
    const top_block_sptr graph = make_top_block("gr_irs simulate");
    const auto air = channel_sim::make(channel);
    const auto former = beamformer::make(search, timing);
    graph->connect(gnuradio::make_block_sptr<Carrier>(search.bands), 0, air, 0);
    for (int receiver = 0; receiver < search.receivers; ++receiver) {
        graph->connect(air, receiver, former, receiver);
    }
    graph->msg_connect(former, key::probe, air, key::probe);
    graph->msg_connect(air, key::applied, former, key::applied);
    log_sink::sptr logger;
    if (!log.path.empty()) {
        logger = log_sink::make(log.path, search, outcome.setup, log.if_exists);
        graph->msg_connect(former, key::measurement, logger, key::measurement);
        const Log& earlier = logger->earlier();
        outcome.notes = earlier.notes;
        for (std::size_t i = 0; i < earlier.configurations.size(); ++i) {
            former->tell_each(earlier.configurations[i], earlier.powers_of(i));
        }
    }
    std::optional<LinkScore> score;
    if (search.track) {
        graph->msg_connect(former,
                           key::measurement,
                           gnuradio::make_block_sptr<LinkScorer>(score.emplace(trial)),
                           key::measurement);
    }
    graph->run();
    outcome.link = score ? score->loss() : std::nullopt;
    const Status& status = outcome.status.emplace(former->status());
    if (!status.done || (logger && !logger->error().empty())) {
        fail("{}", status.done ? logger->error() : status.error);
    }
}

} // namespace

Outcome simulate(const Trial& trial, const SimulationLog& log)
{
    const std::string& method = trial.search.method;
    check_trial(trial, { method });
    const Surface surface = true_surface(trial);
    Air air = draw_air(trial);
    Outcome outcome;
    outcome.setup = setup_of(trial, log.note);
    if (is_blind(method)) {
        probe(trial, log, outcome);
        air.advance_to(outcome.status->measured / trial.probes_per_s);
        outcome.configuration = outcome.status->result->configuration;
    } else if (log.path.empty()) {
        air.advance_to(trial.search.duration_s > 0
                           ? trial.search.duration_s
                           : trial.search.probes / trial.probes_per_s);
        outcome.configuration = Truth(trial, air).yardstick(method);
    } else {
        refuse("{} does not probe, so there is nothing to log", method);
    }
    const Truth truth(trial, air);
    outcome.snr_db = to_db(truth.score(outcome.configuration));
    outcome.loss_db = to_db(truth.score(truth.yardstick("optimum"))) - outcome.snr_db;
    for (const Channel& channel : air.channels()) {
        outcome.each_snr_db.push_back(
            to_db(std::norm(field(channel, surface, outcome.configuration))));
    }
    return outcome;
}

} // namespace gr::irs
