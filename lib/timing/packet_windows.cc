// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/packet_windows.h"

#include "base/format.h"


#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! Beyond this, a run of some hundred probes takes too long for a room to keep still.
constexpr double longest_wait_s = 0.1;
//! The share of the probes that read as noise which may only have missed their packets.
constexpr double most_falsely_vanished = 0.05;
//! The share of probes whose packets vanish is that of so many of the newest.
constexpr double vanishing_memory = 32;
//! What silence counts for while no other probe has a packet either, as in a pause.
constexpr double weight_in_pause = 0.25;
//! After this long without a packet, a run is given up.
constexpr double longest_silence_s = 4.0;
constexpr std::size_t max_silences = 4096;

std::vector<float> readings_in(const PowerHistory& history, ReadingRange range)
{
    PowerHistory::Span span;
    span.first = range.first;
    span.readings = range.size();
    return history.readings_of(span);
}

std::uint64_t size_of(const std::vector<ReadingRange>& parts)
{
    std::uint64_t size = 0;
    for (const ReadingRange& part : parts) {
        size += part.size();
    }
    return size;
}

//! Those that have at least so many readings in `part`.
std::vector<Level>
long_levels(const LevelTrace& levels, ReadingRange part, std::uint64_t least)
{
    std::vector<Level> found;
    for (std::size_t i = levels.index_of(part.first); i <= levels.index_of(part.end - 1);
         ++i) {
        if (overlap(levels.all()[i], part).size() >= least) {
            found.push_back(levels.all()[i]);
        }
    }
    return found;
}

//! The longest level of a window, of those at the noise floor if that is known.
ReadingRange silence_in(const Bursts& bursts, ReadingRange window)
{
    const std::deque<Level>& levels = bursts.levels().all();
    ReadingRange best;
    for (std::size_t i = bursts.levels().index_of(window.first);
         i < levels.size() && levels[i].first < window.end;
         ++i) {
        const ReadingRange part =
            overlap(window, { levels[i].first + 1, levels[i].end - 1 });
        if (part.size() > best.size() && !(bursts.noticed() && bursts.on(levels[i]))) {
            best = part;
        }
    }
    return best;
}

} // namespace

// A window of one mean wait holds a packet about two times in three. The time for each
// measured probe hardly changes between half and twice that.
double PacketWindows::longer_s(const Packets& packets, bool searched) const
{
    if (!packets.gated()) {
        return 0.0;
    }
    const double most = searched ? 1.5 * d_wanted : longest_wait_s / d_reading_s;
    const double window = std::min(packets.pattern().wait, most) + d_wanted / 4.0;
    return std::max(0.0, std::floor(window - d_wanted)) * d_reading_s;
}

PacketWindows::Outcome PacketWindows::measure(const Packets& packets,
                                              const PowerHistory& history,
                                              ReadingRange window,
                                              const Probe& probe)
{
    const BurstPattern& pattern = packets.pattern();
    // A quarter of a steady signal's window, or half of a packet if those are shorter.
    const double least = std::max(1.0, std::min(d_wanted / 4.0, pattern.length / 2 - 1));
    Outcome outcome = { packets.alone(window), {} };
    // Time between windows is not listened to. It is long if a late radio's last probe is
    // sent again and again.
    const ReadingRange since = { std::exchange(d_listened_to, window.end), window.end };
    d_unheard += std::min(since.size(), 2 * window.size());
    if (size_of(outcome.parts) >= least) {
        d_silences.erase(probe.configuration);
        d_heard = window.end;
        d_unheard = 0;
        d_crowded = 0;
        d_vanishing -= d_vanishing / vanishing_memory;
        compare(packets.bursts().levels(), window, outcome.parts);
    } else if (!outcome.parts.empty() || packets.marked_in(window)) {
        d_silences.erase(probe.configuration);
        d_crowded += outcome.parts.empty() ? 1 : 0;
        outcome.parts.clear();
    } else if (const ReadingRange silence = silence_in(packets.bursts(), window);
               vanished(probe, window, pattern.wait) && silence.size() >= least) {
        d_vanishing += (1 - d_vanishing) / vanishing_memory;
        outcome.parts = { silence };
    }
    for (const ReadingRange& part : outcome.parts) {
        const std::vector<float> readings = readings_in(history, part);
        outcome.readings.insert(outcome.readings.end(), readings.begin(), readings.end());
    }
    // A link that is followed may be blocked for any time.
    if (probe.tracking) {
        d_unheard = 0;
    } else if (d_unheard * d_reading_s >= longest_silence_s) {
        give_up(packets);
    }
    return outcome;
}

// Packets that come at random stay away for n mean waits with the probability e⁻ⁿ. That
// is held against how often probes have lately been too weak, which steered ones are not.
bool PacketWindows::vanished(const Probe& probe, ReadingRange window, double wait)
{
    if (d_silences.size() >= max_silences) {
        d_silences.clear();
    }
    Silence& silence = d_silences[probe.configuration];
    const bool others_heard = d_heard > std::exchange(silence.last, window.end);
    silence.readings += window.size() * (others_heard ? 1 : weight_in_pause);
    const double waits = -std::log(most_falsely_vanished * std::max(d_vanishing, 0.01));
    return silence.readings >= waits * std::max<double>(wait, d_wanted);
}

// A packet's payload may be stronger than its preamble, so ends are compared with ends
// and starts with starts. A signal that fills the window is compared with itself.
void PacketWindows::compare(const LevelTrace& levels,
                            ReadingRange window,
                            const std::vector<ReadingRange>& parts)
{
    const auto compare_two = [&](const Level& one, const Level& other) {
        const auto [low, high] = std::minmax(one.mean, other.mean);
        ++d_pairs;
        d_unlike += high > unlike_powers * low &&
                            levels.differs(std::min(one.size(), other.size()),
                                           high / low,
                                           LevelTrace::significant)
                        ? 1
                        : 0;
    };
    std::vector<Level> before;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        std::vector<Level> own = long_levels(levels, parts[i], (d_wanted + 3) / 4);
        const bool ends = parts[i].end + 1 < window.end;
        if (!own.empty() && !before.empty() && ends) {
            compare_two(before.back(), own.back());
        } else if (!own.empty() && !before.empty() && parts[i - 1].first > window.first) {
            compare_two(before.front(), own.front());
        } else if (!own.empty() && !ends && parts[i].first == window.first) {
            compare_two(own.front(), own.back());
        }
        before = std::move(own);
    }
}

void PacketWindows::give_up(const Packets& packets)
{
    const char* const cause =
        d_crowded >= 10 ? "each of ours fell on a neighbour's; choose a quieter channel"
        : !packets.marked()
            ? "they have stopped, or are too rare to aim by; keep the link busy, as with "
              "`ping -i 0.005`"
        : packets.bursts().noticed() && packets.pattern().rate == 0
            ? "bursts come in, but none is marked as ours; check the preamble and its "
              "sample rate, or the name of the tag"
            : "ours have stopped, are too rare or too weak, or do not match the preamble "
              "or the tag; keep the link busy, as with `ping -i 0.005`";
    d_fault = fmt::format(
        "no packet could be measured for {:.0f} s: {}", longest_silence_s, cause);
}

void PacketWindows::describe(const Packets& packets, ReceptionReport& reception) const
{
    const auto conclude = [&](const char* diagnosis, std::string advice) {
        reception.diagnosis = diagnosis;
        reception.advice = std::move(advice);
    };
    const BurstPattern& pattern = packets.pattern();
    const double per_s = pattern.rate / d_reading_s;
    if (packets.gated()) {
        reception.packet_share = pattern.share;
        reception.packets_per_s = per_s;
    }
    if (reception.diagnosis == "clipping") {
        return;
    }
    // A few bursts in the noise pass for more noise, or for a gain that moves.
    const bool mistaken = packets.glimpsed() && (reception.diagnosis == "noise" ||
                                                 reception.diagnosis == "automatic gain");
    if (packets.bursts().gain_follows()) {
        conclude(
            "automatic gain",
            "the noise swells between packets, as under automatic gain, which "
            "flattens the differences between probes; set a fixed gain in the receiver");
    } else if (d_unlike >= 4 && d_unlike > d_pairs / 8) {
        conclude("neighbour",
                 fmt::format(
                     "{:.0f} % of the packets differ in power from the one before, under "
                     "one probe: a neighbour's are measured with ours, or the link "
                     "changes its power; {}",
                     100 * d_unlike / d_pairs,
                     packets.marked()
                         ? "mark only one transmitter's, at a fixed power"
                         : "name the samples with which ours begin (--preamble)"));
    } else if ((packets.gated() || mistaken) && per_s * longest_wait_s < 1 &&
               pattern.share < 0.5) {
        conclude("rare packets",
                 fmt::format("only {:.1f} packets come each second, which is too few to "
                             "aim by; keep the link busy, as with `ping -i 0.005`",
                             per_s));
    }
}

} // namespace gr::irs
