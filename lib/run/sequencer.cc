// SPDX-License-Identifier: GPL-3.0-or-later

#include "run/sequencer.h"

#include <algorithm>
#include <utility>

namespace gr::irs {

void Sequencer::begin_run()
{
    d_run += std::exchange(d_begun, true) ? 1 : 0;
    d_ending = false;
    d_asked = false;
    d_error.reset();
    withdraw();
}

// The sink forgets its own when the next probe reaches it.
void Sequencer::withdraw()
{
    d_waiting.clear();
    d_spare.clear();
    d_reported = d_withdrawn = d_sent;
}

void Sequencer::add(std::uint64_t run, Plan plan)
{
    if (!under_way(run) || d_ending || plan.configurations.empty()) {
        return;
    }
    d_asked = false;
    d_tracking = plan.tracking;
    if (plan.withdraws || plan.kind == Kind::best) {
        withdraw();
    }
    for (Configuration& configuration : plan.configurations) {
        d_waiting.push_back({ std::move(configuration), plan.kind, d_run });
        d_waiting.back().tracking = plan.tracking;
    }
    d_ending = d_waiting.back().last = plan.kind == Kind::best;
}

void Sequencer::pace(std::uint64_t run, const Pace& pace)
{
    if (run == d_run) {
        d_pace = pace;
        d_reported = std::clamp(pace.reported, d_reported, d_sent);
    }
}

void Sequencer::repeat(Probe probe, bool spare)
{
    const bool withdrawn = probe.planned() && probe.sequence <= d_withdrawn;
    // Once the end is planned, nothing may follow the last probe.
    if (under_way(probe.run) && !withdrawn && (!d_ending || probe.last)) {
        (spare ? d_spare : d_waiting).push_front(std::move(probe));
    }
}

bool Sequencer::fail(std::uint64_t run, const std::string& cause)
{
    if (!under_way(run)) {
        return false;
    }
    d_error = cause;
    withdraw();
    return true;
}

std::uint64_t Sequencer::shortfall()
{
    if (!d_pace || !d_pace->more || d_error || d_ending || d_asked) {
        return 0;
    }
    // Few, since each was chosen without the measurements of those before it. A beam
    // that is followed answers that much later, and its next probe is quickly found.
    const std::uint64_t wanted =
        std::min<std::uint64_t>(d_pace->ahead, d_tracking ? 4 : 12);
    const std::uint64_t stock = d_waiting.size() + d_sent - d_reported;
    d_asked = stock < wanted;
    return d_asked ? wanted - stock + 1 : 0;
}

std::optional<Probe> Sequencer::next()
{
    // With one probe on the wire and one behind it, a sink does not pause.
    const std::uint64_t most = d_waiting.empty() ? 2 : max_unreported;
    std::deque<Probe>& from = d_waiting.empty() ? d_spare : d_waiting;
    if (!d_pace || from.empty() || d_sent - d_reported >= std::min(d_pace->ahead, most)) {
        return std::nullopt;
    }
    Probe probe = std::move(from.front());
    from.pop_front();
    probe.withdraws = d_sent > 0 && d_sent == d_withdrawn;
    probe.sequence = ++d_sent;
    probe.hold_s = d_pace->hold_s;
    probe.radio_clock = d_pace->radio_clock;
    return probe;
}

} // namespace gr::irs
