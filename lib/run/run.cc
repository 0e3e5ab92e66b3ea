// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/run.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! Enough to keep the fastest sink busy through a stall of the stream.
constexpr std::uint64_t max_outstanding = 1024;
constexpr std::size_t max_checks = 16;
//! A surface that never answers may lose a command, so the best is sent several times and
//! the median counts.
constexpr std::size_t best_repeats = 5;

} // namespace

void Run::add(const Measurement& measurement)
{
    const Probe& probe = measurement.probe;
    if (probe.kind == Kind::probe && d_phase == Phase::probing) {
        d_search.tell(probe.configuration, measurement.power);
        ++d_status.measured;
        d_outstanding -= d_outstanding > 0 ? 1 : 0;
        if (d_checks.size() < max_checks) {
            d_checks.push_back({ probe.configuration, measurement.power, {} });
        }
    } else if (probe.kind == Kind::check && d_phase == Phase::checking) {
        add_check(measurement);
    } else if (probe.kind == Kind::best && d_phase == Phase::applying && !d_status.done) {
        d_best_powers.push_back(measurement.power);
    } else {
        return;
    }
    d_status.clipped += measurement.clipped ? 1 : 0;
    if (probe.kind == Kind::best && probe.last) {
        conclude();
    }
}

void Run::add_check(const Measurement& measurement)
{
    for (Check& check : d_checks) {
        if (!check.last_power && check.configuration == measurement.probe.configuration) {
            check.last_power = measurement.power;
            d_phase = --d_outstanding == 0 ? Phase::checked : d_phase;
            return;
        }
    }
}

void Run::finish()
{
    if (d_status.measured == 0) {
        d_status.error = "the run was ended before anything was measured";
    } else if (d_phase != Phase::applying) {
        d_phase = Phase::checked;
    }
}

Plan Run::advance()
{
    Plan plan;
    if (!d_status.error.empty()) {
        return plan;
    }
    // Topping up in bulk saves a message per probe.
    if (d_phase == Phase::probing && d_outstanding <= max_outstanding / 2) {
        while (auto probe =
                   d_outstanding < max_outstanding ? d_search.ask() : std::nullopt) {
            plan.configurations.push_back(std::move(*probe));
            ++d_outstanding;
        }
    }
    if (d_phase == Phase::probing && d_outstanding == 0) {
        plan.kind = Kind::check;
        for (const Check& check : d_checks) {
            plan.configurations.push_back(check.configuration);
        }
        d_outstanding = d_checks.size();
        d_phase = Phase::checking;
    } else if (d_phase == Phase::checked) {
        d_status.result = d_search.best();
        judge_drift();
        plan = { Kind::best, std::vector(best_repeats, d_status.result->configuration) };
        d_phase = Phase::applying;
    }
    return plan;
}

void Run::judge_drift()
{
    double first = 0.0;
    double last = 0.0;
    for (const Check& check : d_checks) {
        if (!check.last_power) {
            return;
        }
        first += check.first_power;
        last += *check.last_power;
    }
    if (first <= 0 || last <= 0) {
        return;
    }
    d_status.drift_db = to_db(last / first);
    double scatter = 0.0;
    for (const Check& check : d_checks) {
        scatter += std::pow(*check.last_power / last - check.first_power / first, 2);
    }
    const bool beyond_noise = std::abs(std::log(last / first)) > 4 * std::sqrt(scatter);
    if (d_checks.size() == max_checks && std::abs(*d_status.drift_db) > 0.5 &&
        beyond_noise) {
        d_status.result->warnings.push_back(
            fmt::format("the level drifted by {:+.1f} dB during the run; let the radios "
                        "warm up, turn off automatic gain and keep the room still",
                        *d_status.drift_db));
    }
}

void Run::conclude()
{
    Result& result = *d_status.result;
    const auto median = d_best_powers.begin() + d_best_powers.size() / 2;
    std::nth_element(d_best_powers.begin(), median, d_best_powers.end());
    if (*median > 0 && result.mean_power > 0) {
        d_status.gain_db = to_db(*median / result.mean_power);
    }
    const double gain_db = d_status.gain_db.value_or(0.0);
    if (result.effect && gain_db <= 0) {
        result.warnings.emplace_back("the applied configuration measures no stronger "
                                     "than the random probes, so it is not a beam");
    } else if (result.effect && gain_db < result.predicted_gain_db.value_or(0.0) - 3) {
        result.warnings.push_back(fmt::format(
            "the measured gain is {:.1f} dB below the predicted one: the channel moved, "
            "the receiver is overloaded, or the states differ from their description",
            *result.predicted_gain_db - gain_db));
    }
    if (d_status.clipped > 0) {
        result.warnings.push_back(fmt::format(
            "{} measurements were clipped, and read too low; lower the receiver's gain",
            d_status.clipped));
    }
    d_status.done = true;
}

} // namespace gr::irs
