// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/calibration.h"

#include "base/checks.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::irs {
namespace {

//! Rounded up to 10 µs.
double tidy(double seconds) { return std::ceil(seconds * 1e5) / 1e5; }

//! The step that was seen, and the settling time and guard that allow for it.
Calibration calibration_from(const StepResponse& step, double reading_s, bool radio_clock)
{
    // The shortest way from a USRP's antenna to the host takes less.
    constexpr double radio_guard_s = 2e-3;
    // A run has many more switches than were seen here, so some will be later still.
    const double late_s = step.max_delay_s + 2 * step.jitter_s;
    return { step.contrast_db,
             step.delay_s,
             step.max_delay_s,
             step.jitter_s,
             step.settle_s,
             step.early,
             tidy(1.25 * step.settle_s + reading_s +
                  (radio_clock ? std::max(late_s, 0.0) : 0.0)),
             tidy(radio_clock ? radio_guard_s : std::max(late_s + 0.5e-3, 1e-3)) };
}

class Calibrating : public Phase
{
public:
    Calibrating(int switches, double hold_s, std::shared_ptr<StepWatch> watch)
        : d_switches(switches), d_hold_s(hold_s), d_watch(std::move(watch))
    {
    }

    Plan plan(Findings& findings) override
    {
        if (std::exchange(d_waiting, true)) {
            return {};
        }
        if (findings.status.measured < calibration_scouts) {
            return { Kind::probe, { findings.search.ask().value() } };
        }
        if (d_steps.size() < d_switches) {
            d_rising = !d_rising;
            return { Kind::probe,
                     { (d_rising ? d_strong : d_weak).probe.configuration } };
        }
        conclude();
        return { Kind::best, { d_strong.probe.configuration } };
    }

    bool take(const Measurement& measurement, Findings& findings) override
    {
        d_waiting = false;
        d_over = measurement.probe.last;
        std::uint64_t& measured = findings.status.measured;
        if (measured < calibration_scouts) {
            d_strong = measured == 0 || measurement.power > d_strong.power ? measurement
                                                                           : d_strong;
            d_weak =
                measured == 0 || measurement.power < d_weak.power ? measurement : d_weak;
            ++measured;
            return true;
        }
        // The first switch starts from neither of the two, and a voided probe that was
        // sent again starts from itself.
        const std::uint64_t sequence = measurement.probe.sequence;
        const bool switched = std::exchange(d_sequence, sequence) + 1 == sequence;
        const std::lock_guard lock(d_watch->mutex);
        if (switched && !d_over && !d_watch->step.readings.empty()) {
            d_steps.emplace_back(std::exchange(d_watch->step, {})).rising = d_rising;
            ++measured;
        }
        return true;
    }

    bool over(const Findings& /*findings*/) const override { return d_over; }

private:
    void conclude()
    {
        const std::optional<StepResponse> step = analyse_steps(d_steps);
        if (step && step->cut_off) {
            fail("some steps lie outside the time that was watched; try --hold {:g}",
                 4 * d_hold_s);
        }
        const std::lock_guard lock(d_watch->mutex);
        d_watch->found.reset();
        if (step) {
            d_watch->found =
                calibration_from(*step, d_steps[0].reading_s, d_watch->radio_clock);
        }
    }

    const std::size_t d_switches;
    const double d_hold_s;
    const std::shared_ptr<StepWatch> d_watch;
    Measurement d_strong;
    Measurement d_weak;
    std::vector<Step> d_steps;
    std::uint64_t d_sequence = 0; //!< of the last switch that was measured
    bool d_rising = false;
    bool d_waiting = false;
    bool d_over = false;
};

} // namespace

std::unique_ptr<Phase>
make_calibration(int switches, double hold_s, std::shared_ptr<StepWatch> watch)
{
    return std::make_unique<Calibrating>(switches, hold_s, std::move(watch));
}

} // namespace gr::irs
