// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "files/recording.h"
#include "run/joiner.h"
#include "run/run.h"
#include "timing/band_history.h"
#include "timing/timing_rule.h"

#include <gnuradio/irs/report.h>

namespace gr::irs {
namespace {

//! Takes the place of a beamformer's probe_sync blocks, its joiner and its estimator.
class Replay
{
public:
    explicit Replay(const RecordedSettings& settings)
        : d_settings(settings),
          d_run(settings.search, 0),
          d_joiner(settings.search.receivers, settings.search.bands),
          d_voided(settings.receivers.size())
    {
        for (const auto& [timing, length] : settings.receivers) {
            d_rules.emplace_back(timing, length);
            d_bands.emplace_back(settings.search.bands, timing, length);
        }
    }

    void take(int receiver, const RuleEvent& event)
    {
        TimingRule& rule = d_rules[receiver];
        rule.take(event);
        // A probe_sync asks for verdicts after these.
        if (std::holds_alternative<Arrival>(event) ||
            std::holds_alternative<Applied>(event)) {
            while (std::optional<WindowVerdict> verdict = rule.next_verdict()) {
                d_bands[receiver].complete(*verdict);
                join(receiver, *verdict);
            }
        }
        d_fault = d_fault.empty() ? rule.fault() : d_fault;
    }

    void take(int receiver, const BandReadings& readings)
    {
        d_bands[receiver].add(readings.powers.data(),
                              readings.powers.size() / d_settings.search.bands);
    }

    void take(int /*receiver*/, const Resumed& resumed)
    {
        d_run.resume(resumed.configuration, resumed.powers);
    }

    void take(int /*receiver*/, const RunRequest& request)
    {
        d_requests.push_back(request);
    }
    void take(int /*receiver*/, const RunDone& done) { d_applied = done.configuration; }

    Report report()
    {
        Status status = run();
        const std::string cause = status.error.empty() ? d_fault : status.error;
        if (!status.done && (!cause.empty() || status.measured == 0)) {
            fail("the recorded run failed after {} probes: {}",
                 status.measured,
                 cause.empty() ? "it ends there" : cause);
        }
        for (std::size_t i = 0; i < d_rules.size(); ++i) {
            status.voided = std::max(status.voided, d_voided[i]);
            status.overflows += d_rules[i].overflows();
        }
        if (!status.done) {
            status.result = d_run.interim();
            status.result->warnings.emplace_back(
                "the recording ends before the run is done");
        }
        if (d_applied && *d_applied != status.result->configuration) {
            status.result->warnings.emplace_back(
                "the recorded run applied another configuration");
        }
        return report_of(status, d_settings.search.levels);
    }

private:
    //! The estimator's thread ran beside those of the timing rules. So each request is
    //! placed by its count of measurements, not by its line.
    Status run()
    {
        auto request = d_requests.begin();
        for (std::size_t told = 0;; ++told) {
            for (; request != d_requests.end() && request->after <= told; ++request) {
                if (request->action == "finish") {
                    d_run.finish();
                } else if (request->action == "more") {
                    d_run.hurry(request->probes);
                }
                d_run.advance();
            }
            if (told == d_measurements.size()) {
                return d_run.status();
            }
            d_run.add(d_measurements[told]);
            d_run.advance();
        }
    }

    void join(int receiver, const WindowVerdict& verdict)
    {
        std::optional<Joiner::Joined> joined;
        if (verdict.void_cause != nullptr) {
            ++d_voided[receiver];
            joined = d_joiner.voided(
                receiver, verdict.measurement.probe, wanted_again(verdict.void_cause));
        } else if (d_rules.size() > 1) {
            joined = d_joiner.measured(receiver, verdict.measurement);
        } else {
            joined = { verdict.measurement.probe, verdict.measurement };
        }
        if (joined && joined->measurement) {
            d_measurements.push_back(*joined->measurement);
        }
    }

    const RecordedSettings d_settings;
    Run d_run;
    Joiner d_joiner;
    std::vector<TimingRule> d_rules;
    std::vector<BandHistory> d_bands;
    std::vector<std::uint64_t> d_voided;
    std::vector<Measurement> d_measurements;
    std::vector<RunRequest> d_requests;
    std::optional<Configuration> d_applied;
    std::string d_fault; //!< the first of any rule
};

} // namespace

Report replay(const std::string& path)
{
    RecordingReader reader(path);
    Replay run(reader.settings());
    while (const std::optional<Recorded> recorded = reader.next()) {
        std::visit([&](const auto& event) { run.take(recorded->receiver, event); },
                   recorded->event);
    }
    return run.report();
}

} // namespace gr::irs
