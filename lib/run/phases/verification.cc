// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "run/phase.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! A surface that never answers may lose a command, so the best is sent several times and
//! the median counts.
constexpr std::size_t repeats = 5;

class Verification : public Phase
{
public:
    void begin(Findings& findings) override
    {
        Result& result = findings.status.result.emplace(findings.search.best());
        for (std::string& warning : std::exchange(findings.warnings, {})) {
            result.warnings.push_back(std::move(warning));
        }
        d_plan.configurations.assign(repeats, result.configuration);
    }

    Plan plan(Findings& /*findings*/) override { return std::exchange(d_plan, {}); }

    bool take(const Measurement& measurement, Findings& /*findings*/) override
    {
        if (measurement.probe.kind != Kind::best) {
            return false;
        }
        d_powers.push_back(measurement.power);
        d_over = measurement.probe.last;
        return true;
    }

    bool over(const Findings& /*findings*/) const override { return d_over; }
    bool essential() const override { return true; }

    void end(Findings& findings) override
    {
        Status& status = findings.status;
        Result& result = *status.result;
        const auto median = d_powers.begin() + d_powers.size() / 2;
        std::nth_element(d_powers.begin(), median, d_powers.end());
        if (*median > 0 && result.mean_power > 0) {
            status.gain_db = to_db(*median / result.mean_power);
        }
        const double gain_db = status.gain_db.value_or(0.0);
        if (result.effect && gain_db <= 0) {
            result.warnings.emplace_back("the applied configuration measures no stronger "
                                         "than the random probes, so it is not a beam");
        } else if (result.effect &&
                   gain_db < result.predicted_gain_db.value_or(0.0) - 3) {
            result.warnings.push_back(
                fmt::format("the measured gain is {:.1f} dB below the predicted one: the "
                            "channel moved, the receiver is overloaded, or the states "
                            "differ from their description",
                            *result.predicted_gain_db - gain_db));
        }
        if (status.clipped > 0) {
            result.warnings.push_back(
                fmt::format("{} measurements were clipped, and read "
                            "too low; lower the receiver's gain",
                            status.clipped));
        }
    }

private:
    Plan d_plan = { Kind::best };
    std::vector<double> d_powers;
    bool d_over = false;
};

} // namespace

std::unique_ptr<Phase> make_verification() { return std::make_unique<Verification>(); }

} // namespace gr::irs
