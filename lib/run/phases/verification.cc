// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "run/measured_gain.h"
#include "run/phase.h"

#include <utility>

namespace gr::irs {
namespace {

//! A surface that never answers may lose a command, so the best is sent several times and
//! the median counts. A beam that is near the noise needs many more repeats.
std::size_t repeats_after(std::uint64_t probes, const Result& result)
{
    const double beam_power =
        result.mean_power * from_db(result.predicted_gain_db.value_or(0));
    const bool noisy =
        result.effect && result.model && result.model->noise_power > beam_power / 20;
    return probes < 128 ? 3 : noisy ? 25 : 5;
}

//! A model that is somewhat wrong, or a mean of few probes, explains a shortfall up to
//! this.
constexpr double usual_shortfall_db = 3.0;
//! What a method that predicts nothing is taken to promise.
constexpr double least_gain_db = 1.0;
constexpr std::uint64_t few_probes = 64;

class Verification : public Phase
{
public:
    void begin(Findings& findings) override
    {
        Result& result = findings.status.result.emplace(findings.search.best());
        for (std::string& warning : std::exchange(findings.warnings, {})) {
            result.warnings.push_back(std::move(warning));
        }
        d_plan.configurations.assign(repeats_after(findings.status.measured, result),
                                     result.configuration);
    }

    Plan plan(Findings& /*findings*/) override { return std::exchange(d_plan, {}); }

    bool take(const Measurement& measurement, Findings& /*findings*/) override
    {
        if (measurement.probe.kind != Kind::best) {
            return false;
        }
        d_repeats.push_back(measurement.each_power());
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
        const MeasuredGain gain = measure_gain(findings.objective, d_repeats, result);
        status.gain_db = gain.gain_db;
        if (result.effect && result.mean_power > 0) {
            check_gain(gain, status);
        }
        if (status.clipped > 0) {
            result.warnings.push_back(
                fmt::format("{} measurements were clipped, and read "
                            "too low; lower the receiver's gain",
                            status.clipped));
        }
    }

private:
    //! A beam fails if it gives no gain, or under half of the predicted decibels, unless
    //! the noise of the repeats explains that. Clipping explains the second too.
    void check_gain(const MeasuredGain& gain, Status& status) const
    {
        Result& result = *status.result;
        const double gain_db = gain.checked_db;
        const std::optional<double> predicted_db = gain.expected_db;
        const double shortfall_db = predicted_db.value_or(least_gain_db) - gain_db;
        const double error = from_db(gain.error_db) - 1;
        const bool far_short = predicted_db && shortfall_db > usual_shortfall_db;
        const bool surely_short =
            far_short && from_db(*predicted_db) - from_db(gain_db) > 3 * error;
        const bool under_half = predicted_db && gain_db < *predicted_db / 2;
        // Few probes can show only an effect that stands far above the noise. If its gain
        // does not, it was one of the test's false alarms.
        const bool false_alarm = status.measured < few_probes && under_half &&
                                 from_db(gain_db) - 1 < 3 * error;
        status.failed_check =
            false_alarm ||
            (gain_db <= 0 ? surely_short || shortfall_db > 3 * gain.error_db
                          : surely_short && under_half && !d_clipped);
        if (status.failed_check) {
            result.effect = false;
            result.verdict = Verdict::undecided;
            result.reason = "the beam failed its check";
            result.warnings.push_back(fmt::format(
                "the beam failed its check: it measures {:+.1f} dB over the mean "
                "probe{}. "
                "Most likely the room moved during the run: keep it still, or follow it "
                "with --track. If nothing moved, the receiver is overloaded or its gain "
                "changed",
                gain_db,
                predicted_db
                    ? fmt::format(", where {:+.1f} dB was predicted", *predicted_db)
                    : ""));
        } else if (gain_db <= 0) {
            result.warnings.emplace_back("the gain is too small to be measured in this "
                                         "noise; measure for longer (--window)");
        } else if (far_short) {
            result.warnings.push_back(
                fmt::format("the measured gain is {:.1f} dB below the predicted one: the "
                            "room moved, the readings are noisy, the receiver is "
                            "overloaded, or the states differ from their description",
                            shortfall_db));
        }
    }

    Plan d_plan = { Kind::best };
    std::vector<std::vector<double>> d_repeats;
    bool d_clipped = false;
    bool d_over = false;
};

} // namespace

std::unique_ptr<Phase> make_verification() { return std::make_unique<Verification>(); }

} // namespace gr::irs
