// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/run.h"

#include "run/diagnosis.h"

#include <stdexcept>
#include <utility>

namespace gr::irs {
namespace {

Run::Phases phases_for(const SearchSettings& settings)
{
    Run::Phases phases;
    phases.push_back(make_probing(settings.duration_s));
    // The first probes say nothing of drift in a room that is known to move.
    if (!settings.track) {
        phases.push_back(make_drift_check());
    }
    phases.push_back(make_verification());
    return phases;
}

} // namespace

Run::Run(const SearchSettings& settings, std::uint64_t number)
    : Run(settings, number, phases_for(settings))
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

} // namespace gr::irs
