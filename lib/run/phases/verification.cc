// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/check.h"
#include "base/checks.h"
#include "model/lag.h"
#include "run/phase.h"

#include <utility>

namespace gr::irs {
namespace {

//! A surface that never answers may lose a command, so the best is sent several times and
//! the median counts. A beam that is near the noise needs many more repeats.
std::size_t repeats_after(std::uint64_t probes, const Result& result)
{
    return probes < 128 ? 3 : is_near_noise(result) ? 25 : 5;
}

class Verification : public Phase
{
public:
    void begin(Findings& findings) override
    {
        Result& result = findings.status.result.emplace(findings.search.best());
        for (std::string& warning : std::exchange(findings.warnings, {})) {
            result.warnings.push_back(std::move(warning));
        }
        d_unsettled = model::settling_of(result.lag);
        d_plan.configurations.assign(d_unsettled +
                                         repeats_after(findings.status.measured, result) *
                                             result.lag.renewal,
                                     result.configuration);
    }

    Plan plan(Findings& /*findings*/) override { return std::exchange(d_plan, {}); }

    bool take(const Measurement& measurement, Findings& /*findings*/) override
    {
        if (measurement.probe.kind != Kind::best) {
            return false;
        }
        if (d_unsettled == 0 || measurement.probe.last) {
            d_repeats.push_back(measurement.each_power());
        }
        d_unsettled -= d_unsettled > 0 ? 1 : 0;
        d_clipped |= measurement.clipped;
        d_over = measurement.probe.last;
        return true;
    }

    bool over(const Findings& /*findings*/) const override { return d_over; }
    bool essential() const override { return true; }

    void end(Findings& findings) override
    {
        Status& status = findings.status;
        Result& result = *status.result;
        const Check check =
            check_answer(findings.objective, d_repeats, d_clipped, result);
        status.gain_db = check.gain_db;
        status.failed_check = check.failed;
        if (status.clipped > 0) {
            result.warnings.push_back(
                fmt::format("{} measurements were clipped, and read "
                            "too low; lower the receiver's gain",
                            status.clipped));
        }
    }

private:
    Plan d_plan = { Kind::best };
    std::vector<std::vector<double>> d_repeats;
    std::size_t d_unsettled = 0; //!< readings that a lagging instrument still owes
    bool d_clipped = false;
    bool d_over = false;
};

} // namespace

std::unique_ptr<Phase> make_verification() { return std::make_unique<Verification>(); }

} // namespace gr::irs
