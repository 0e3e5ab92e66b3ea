// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/joiner.h"

#include "base/checks.h"

#include <algorithm>

namespace gr::irs {

Joiner::Joiner(int receivers, int bands)
    : d_bands(bands), d_paces(receivers), d_receptions(receivers)
{
}

//! False for a run that is over.
bool Joiner::enter_run(std::uint64_t run)
{
    if (run > d_run) {
        *this = Joiner(d_paces.size(), d_bands);
        d_run = run;
    }
    return run == d_run;
}

std::optional<Joiner::Joined> Joiner::measured(int receiver,
                                               const Measurement& measurement)
{
    if (const std::size_t count = measurement.each_power().size(); count != d_bands) {
        refuse("receiver {} gave {} powers, expected {}", receiver, count, d_bands);
    }
    return take(receiver, measurement.probe, measurement, false);
}

std::optional<Joiner::Joined>
Joiner::voided(int receiver, const Probe& probe, bool on_purpose)
{
    return take(receiver, probe, std::nullopt, on_purpose);
}

std::optional<Joiner::Joined> Joiner::take(int receiver,
                                           const Probe& probe,
                                           std::optional<Measurement> verdict,
                                           bool on_purpose)
{
    if (!enter_run(probe.run)) {
        return std::nullopt;
    }
    // Configurations that were set by hand share the number 0, and are joined in order.
    auto waiting =
        std::find_if(d_waiting.begin(), d_waiting.end(), [&](const Waiting& w) {
            return w.probe.sequence == probe.sequence && !w.judged[receiver] &&
                   w.probe.configuration == probe.configuration;
        });
    if (waiting == d_waiting.end()) {
        waiting =
            d_waiting.insert(waiting, { probe, std::vector<bool>(d_paces.size()), {} });
        waiting->verdicts.resize(d_paces.size());
    }
    waiting->judged[receiver] = true;
    waiting->wanted_again |= on_purpose;
    waiting->verdicts[receiver] = std::move(verdict);
    if (std::count(waiting->judged.begin(), waiting->judged.end(), false) > 0) {
        return std::nullopt;
    }
    Joined joined = join(*waiting);
    d_waiting.erase(waiting);
    return joined;
}

Joiner::Joined Joiner::join(const Waiting& waiting)
{
    std::optional<Measurement> all;
    std::vector<double> powers;
    bool complete = true;
    bool reports = false;
    for (std::size_t receiver = 0; receiver < waiting.verdicts.size(); ++receiver) {
        const std::optional<Measurement>& own = waiting.verdicts[receiver];
        const std::vector<double> bands =
            own ? own->each_power() : std::vector<double>(d_bands, NAN);
        powers.insert(powers.end(), bands.begin(), bands.end());
        complete = complete && own;
        if (!own) {
            continue;
        }
        Measurement& sum = all ? *all : all.emplace(*own);
        sum.clipped = sum.clipped || own->clipped;
        sum.samples = std::min(sum.samples, own->samples);
        if (own->reception) {
            d_receptions[receiver] = own->reception;
            reports = true;
        }
    }
    // A check compares sums of powers, and the run's last probe vouches for every
    // receiver.
    if (!all || waiting.wanted_again ||
        (!complete && (waiting.probe.kind == Kind::check || waiting.probe.last))) {
        return { waiting.probe, std::nullopt };
    }
    all->set_powers(std::move(powers));
    all->reception = reports ? reception() : std::nullopt;
    return { waiting.probe, std::move(all) };
}

// The figures are those of the first receiver that has a fault, or else of the first.
std::optional<ReceptionReport> Joiner::reception() const
{
    std::optional<ReceptionReport> report;
    std::uint64_t losses = 0;
    std::uint64_t assumed = 0;
    for (std::size_t receiver = 0; receiver < d_receptions.size(); ++receiver) {
        if (const auto& own = d_receptions[receiver]) {
            losses += own->losses;
            assumed = std::max(assumed, own->assumed);
            if (!report || (report->advice.empty() && !own->advice.empty())) {
                report = own;
                report->advice =
                    own->advice.empty()
                        ? ""
                        : fmt::format("receiver {}: {}", receiver, own->advice);
            }
        }
    }
    if (report) {
        report->losses = losses;
        report->assumed = assumed;
    }
    return report;
}

std::optional<Pace> Joiner::pace(int receiver, std::uint64_t run, const Pace& pace)
{
    if (!enter_run(run)) {
        return std::nullopt;
    }
    d_paces[receiver] = pace;
    // With the first receiver's radio clock, which is the one that a sink may share.
    std::optional<Pace> all = d_paces[0];
    for (const std::optional<Pace>& own : d_paces) {
        if (!own || !all) {
            return std::nullopt;
        }
        all->hold_s = std::max(all->hold_s, own->hold_s);
        all->reported = std::min(all->reported, own->reported);
        all->ahead = std::min(all->ahead, own->ahead);
        all->more = all->more || own->more;
    }
    return all;
}

} // namespace gr::irs
