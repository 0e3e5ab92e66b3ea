// SPDX-License-Identifier: GPL-3.0-or-later
// The part of TimingRule that turns its calls into events, and back.

#include "timing/timing_rule.h"

namespace gr::irs {
namespace {

template <typename... Each>
struct OneOf : Each... {
    using Each::operator()...;
};
template <typename... Each>
OneOf(Each...) -> OneOf<Each...>;

} // namespace

void TimingRule::echo(const RuleEvent& event) const
{
    if (d_listener) {
        d_listener(event);
    }
}

void TimingRule::take(const RuleEvent& event)
{
    std::visit(OneOf{ [this](TimeTag tag) { tag_time(tag.time_ns); },
                      [this](RateTag tag) { tag_rate(tag.reading_rate_hz); },
                      [this](ClippedTag /*tag*/) { tag_clipped(); },
                      [this](const Tone& tone) { tag_tone(tone); },
                      [this](const PacketMark& mark) { tag_packet(mark); },
                      [this](const Readings& some) {
                          add_readings(some.powers.data(), some.powers.size());
                      },
                      [this](Arrival arrival) { arrived(arrival.host_ns); },
                      [this](Clock clock) { use_clock(clock); },
                      [this](const Applied& applied) { add_report(applied); } },
               event);
}

void TimingRule::tag_clipped()
{
    echo(ClippedTag());
    d_history.mark_next_clipped();
}

void TimingRule::tag_packet(const PacketMark& mark)
{
    d_packets.mark(mark);
    echo(mark);
}

void TimingRule::use_clock(Clock clock)
{
    echo(clock);
    d_clock = clock;
}

} // namespace gr::irs
