// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/check.h"
#include "assess/thresholds.h"
#include "run/phase.h"
#include "search/method.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! A short run has little time in which to drift, and little to spare for the check.
constexpr std::uint64_t probes_per_repeat = 8;
constexpr std::uint64_t least_repeats = 4;

class DriftCheck : public Phase
{
public:
    explicit DriftCheck(std::optional<std::uint64_t> budget) : d_budget(budget) {}

    void begin(Findings& findings) override
    {
        const std::size_t count = std::min<std::size_t>(
            findings.first_probes.size(),
            std::max(least_repeats, findings.status.measured / probes_per_repeat));
        // The first readings of an instrument that lags were not those of the first
        // probes.
        if (!SearchInternals::lag(findings.search).prompt() ||
            (d_budget && (count < thresholds.least_repeats_for_drift ||
                          findings.status.measured + count > *d_budget))) {
            return;
        }
        for (std::size_t i = 0; i < count; ++i) {
            const Measurement& first = findings.first_probes[i];
            d_repeats.push_back({ first.probe.configuration, first.power, {} });
            d_plan.configurations.push_back(first.probe.configuration);
        }
    }

    Plan plan(Findings& /*findings*/) override { return std::exchange(d_plan, {}); }

    bool take(const Measurement& measurement, Findings& /*findings*/) override
    {
        for (Repeat& repeat : d_repeats) {
            if (measurement.probe.kind == Kind::check && !repeat.last_power &&
                repeat.configuration == measurement.probe.configuration) {
                repeat.last_power = measurement.power;
                return true;
            }
        }
        return false;
    }

    bool over(const Findings& /*findings*/) const override
    {
        return std::all_of(d_repeats.begin(), d_repeats.end(), [](const Repeat& repeat) {
            return repeat.last_power.has_value();
        });
    }

    void end(Findings& findings) override
    {
        if (!over(findings)) {
            return;
        }
        std::vector<double> first, last;
        for (const Repeat& repeat : d_repeats) {
            first.push_back(repeat.first_power);
            last.push_back(repeat.last_power.value_or(0.0));
        }
        findings.status.drift_db = check_drift(first, last, findings.warnings);
    }

private:
    struct Repeat {
        Configuration configuration;
        double first_power;
        std::optional<double> last_power;
    };

    const std::optional<std::uint64_t> d_budget;
    std::vector<Repeat> d_repeats;
    Plan d_plan = { Kind::check };
};

} // namespace

std::unique_ptr<Phase> make_drift_check(std::optional<std::uint64_t> budget)
{
    return std::make_unique<DriftCheck>(budget);
}

} // namespace gr::irs
