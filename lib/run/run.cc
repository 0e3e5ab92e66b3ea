// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/run.h"

#include "base/parallel.h"
#include "run/diagnosis.h"
#include "run/sequencer.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace gr::irs {
namespace {

Run::Phases phases_for(const SearchSettings& settings, std::uint64_t most_ahead)
{
    auto probing = make_probing(most_ahead, settings.duration_s);
    // The first probes say nothing of drift in a room that is known to move.
    return settings.track
               ? row_of(std::move(probing), make_verification())
               : row_of(std::move(probing), make_drift_check(), make_verification());
}

} // namespace

Run::Run(const SearchSettings& settings, std::uint64_t number, std::uint64_t most_ahead)
    : Run(settings, number, phases_for(settings, most_ahead))
{
}

Run::Run(const SearchSettings& settings, std::uint64_t number, Phases phases)
    : d_findings{ Search(settings), Objective(settings) }, d_phases(std::move(phases))
{
    d_findings.status.run = number;
    d_phases.at(0)->begin(d_findings);
}

void Run::add(const Measurement& measurement)
{
    if (measurement.reception && !ended()) {
        d_findings.status.reception = measurement.reception;
    }
    try {
        if (!ended() && d_phases[d_current]->take(measurement, d_findings)) {
            d_findings.status.clipped += measurement.clipped ? 1 : 0;
        }
    } catch (const std::invalid_argument& error) {
        if (!measurement.probe.planned()) {
            throw;
        }
        fail(error.what());
    } catch (const std::exception& error) {
        fail(error.what());
    }
}

void Run::resume(const Configuration& configuration, const std::vector<double>& powers)
{
    Measurement measurement = { { configuration } };
    measurement.set_powers(powers);
    add(measurement);
}

Result Run::interim() const
{
    Result result = d_findings.search.best();
    const std::vector<std::string>& more = d_findings.warnings;
    result.warnings.insert(result.warnings.end(), more.begin(), more.end());
    return result;
}

void Run::finish()
{
    d_finishing = true;
    if (status().measured == 0) {
        fail("the run was ended before anything was measured");
    }
}

void Run::fail(const std::string& cause)
{
    if (!ended()) {
        d_findings.status.error = cause.empty() ? "no cause was given" : cause;
    }
}

Plan Run::advance()
{
    try {
        return next_plan();
    } catch (const std::exception& error) {
        fail(error.what());
        return {};
    }
}

Plan Run::next_plan()
{
    while (!ended()) {
        Phase& phase = *d_phases[d_current];
        if (!phase.over(d_findings) && (phase.essential() || !d_finishing)) {
            Plan plan = phase.plan(d_findings);
            if (!plan.configurations.empty()) {
                plan.withdraws |= std::exchange(d_withdrawing, false);
                return plan;
            }
            if (!phase.over(d_findings)) {
                break;
            }
        }
        phase.end(d_findings);
        d_withdrawing = true;
        if (d_current + 1 == d_phases.size()) {
            add_diagnosis(d_findings.status);
            d_findings.status.done = true;
        } else {
            d_phases[++d_current]->begin(d_findings);
        }
    }
    return {};
}

void drive(Run& run, const Measure& measure)
{
    Sequencer sequencer;
    Pace pace;
    while (true) {
        interruption_point();
        sequencer.add(0, run.advance());
        sequencer.pace(0, pace);
        if (run.ended()) {
            return;
        }
        // Until a run has ended, something that it has planned is always waiting.
        Measurement measurement = { sequencer.next().value() };
        pace.reported = measurement.probe.sequence;
        if (!measure(measurement)) {
            return;
        }
        run.add(measurement);
    }
}

SearchSettings with_lookahead(SearchSettings settings)
{
    // 0.4 s of a serial link: a refit and a stall of the stream.
    constexpr std::uint64_t longest = 48;
    // Waves can give a beam from fewer probes than that. A sink that runs short asks for
    // more.
    constexpr std::uint64_t shortest = 8;
    if (settings.lookahead > 0) {
        return settings;
    }
    const std::uint64_t expected =
        settings.target_loss_db > 0 || settings.track ? 0 : settings.probes;
    const bool waves = settings.columns > 0 && settings.waves;
    settings.lookahead = waves ? std::clamp(expected / 16, shortest, longest) : longest;
    return settings;
}

} // namespace gr::irs
