// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "experiment/run_log.h"
#include "sim/modem.h"
#include "sim/trial.h"
#include "timing/quantile.h"

#include <numeric>

namespace gr::irs {
namespace {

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

//! How far the probe was below the optimum of its moment.
double loss_db_of(const Measurement& measurement, const Trial& trial, Air& air)
{
    air.advance_to(measurement.time_s);
    const Truth truth(trial, air);
    return to_db(truth.score(truth.yardstick("optimum")) /
                 truth.score(measurement.probe.configuration));
}

//! Runs the phases of a live run, with its lookahead. Fills in the status, the notes and
//! the link.
void probe(const Trial& trial, Air air, const SimulationLog& wanted, Outcome& outcome)
{
    SearchSettings search = settings_for(trial, trial.search.method);
    if (trial.modem) {
        // As in a run on reports: one probe at a time, and the lag is there to be
        // learned.
        search.lag = trial.search.lag;
    } else {
        search = with_lookahead(search);
    }
    const Measure receiver =
        trial.modem ? through_modem(receiver_in(air, trial), *trial.modem, search.seed)
                    : receiver_in(air, trial);
    // Only tracking depends on how many probes are on their way to the surface.
    Run run(search, 0, search.track && !trial.modem ? plan_in_bulk : 1);
    auto log = open_run_log(
        run, wanted.path, { search, with_grid(outcome.setup, search) }, wanted.if_exists);
    if (log) {
        outcome.notes = log->earlier().notes;
        // The scene and the noise carry on from where a resumed log ends.
        for (const Configuration& configuration : log->earlier().configurations) {
            Measurement past = { { configuration } };
            receiver(past);
        }
    }
    // A link counts from its first beam. The optimum of several powers or of coupled
    // elements takes many local searches, so only some probes are scored. Both counts are
    // odd, so that they do not fall in with a pattern of the probes.
    const std::uint64_t every = Objective(search).single() && !air.couples() ? 3 : 31;
    std::uint64_t on_link = 0;
    std::vector<float> losses_db;
    const auto measure = [&](Measurement& measurement) {
        receiver(measurement);
        // As in a stream that is split, the bands share the signal and the noise.
        for (double& power : measurement.powers) {
            power /= search.bands;
        }
        measurement.power /= search.bands;
        if (measurement.probe.kind == Kind::probe &&
            (on_link > 0 || measurement.probe.tracking) && on_link++ % every == 0) {
            losses_db.push_back(loss_db_of(measurement, trial, air));
        }
        return true;
    };
    drive(run, measure, log, [](const std::string& error) { fail("{}", error); });
    if (!outcome.status.emplace(run.status()).done) {
        fail("{}", run.status().error);
    }
    if (!losses_db.empty()) {
        outcome.link = { std::accumulate(losses_db.begin(), losses_db.end(), 0.0) /
                             losses_db.size(),
                         quantile(losses_db.begin(), losses_db.end(), 0.95) };
    }
}

Trial at_modem_pace(Trial trial)
{
    if (trial.modem) {
        const Modem checked(*trial.modem, 0);
        trial.probes_per_s = 1 / trial.modem->period_s;
    }
    return trial;
}

Outcome simulate_as_given(const Trial& trial, const SimulationLog& log)
{
    const std::string& method = trial.search.method;
    check_trial(trial, { method });
    const Surface surface = true_surface(trial);
    Air air = draw_air(trial);
    Outcome outcome;
    outcome.setup = setup_of(trial, log.note);
    if (is_blind(trial, method)) {
        probe(trial, air, log, outcome);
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
    for (const Complex gain : air.fields(surface, outcome.configuration)) {
        outcome.each_snr_db.push_back(to_db(std::norm(gain)));
    }
    return outcome;
}

} // namespace

Outcome simulate(const Trial& trial, const SimulationLog& log)
{
    return simulate_as_given(at_modem_pace(trial), log);
}

} // namespace gr::irs
