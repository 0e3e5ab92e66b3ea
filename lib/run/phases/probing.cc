// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/phase.h"
#include "search/method.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

constexpr std::size_t max_first_probes = 16;

class Probing : public Phase
{
public:
    Probing(std::uint64_t most_ahead, double duration_s)
        : d_most_ahead(most_ahead), d_duration_s(duration_s)
    {
    }

    Plan plan(Findings& findings) override
    {
        Plan plan;
        plan.tracking = findings.status.track && findings.status.track->following;
        // Topping up in bulk saves a message per probe.
        if (d_outstanding <= d_most_ahead / 2) {
            while (auto probe = d_outstanding < d_most_ahead ? findings.search.ask()
                                                             : std::nullopt) {
                plan.configurations.push_back(std::move(*probe));
                ++d_outstanding;
            }
        }
        const std::uint64_t shortfall = std::exchange(findings.shortfall, 0);
        while (auto probe =
                   plan.configurations.size() < shortfall && d_outstanding < d_most_ahead
                       ? findings.search.ask_now()
                       : std::nullopt) {
            plan.configurations.push_back(std::move(*probe));
            ++d_outstanding;
        }
        d_exhausted = d_outstanding == 0;
        return plan;
    }

    // Measurements that were not planned count too.
    bool take(const Measurement& measurement, Findings& findings) override
    {
        if (measurement.probe.kind != Kind::probe) {
            return false;
        }
        SearchInternals::tell(findings.search,
                              measurement.probe.configuration,
                              measurement.each_power(),
                              measurement.probe.planned() ? measurement.time_s : NAN);
        ++findings.status.measured;
        d_outstanding -= d_outstanding > 0 ? 1 : 0;
        report_track(findings);
        // The measurements of a resumed log took none of this run's time.
        if (measurement.probe.planned()) {
            d_first_s = d_first_s.value_or(measurement.time_s);
            d_timed_out =
                d_duration_s > 0 && measurement.time_s - *d_first_s >= d_duration_s;
        }
        const auto missed = [](double power) { return std::isnan(power); };
        if (std::none_of(measurement.powers.begin(), measurement.powers.end(), missed) &&
            findings.first_probes.size() < max_first_probes) {
            findings.first_probes.push_back(measurement);
        }
        return true;
    }

    bool over(const Findings& findings) const override
    {
        return d_exhausted || d_timed_out || findings.search.done();
    }

private:
    static void report_track(Findings& findings)
    {
        const Track* const track = findings.search.track();
        if (track != nullptr &&
            (!findings.status.track ||
             (!track->events.empty() &&
              track->events.back().probes == findings.status.measured))) {
            findings.status.track = *track;
        }
    }

    const std::uint64_t d_most_ahead;
    const double d_duration_s;
    std::optional<double> d_first_s;
    bool d_timed_out = false;
    std::uint64_t d_outstanding = 0;
    bool d_exhausted = false; //!< the search asks for nothing, and nothing is on its way
};

} // namespace

std::unique_ptr<Phase> make_probing(std::uint64_t most_ahead, double duration_s)
{
    return std::make_unique<Probing>(most_ahead, duration_s);
}

} // namespace gr::irs
