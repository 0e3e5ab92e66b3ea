// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/probe.h"
#include "timing/packet_mark.h"
#include "timing/tone.h"

#include <functional>
#include <variant>
#include <vector>

namespace gr::irs {

// Everything that a TimingRule can be told, each after the call that tells it. A rule
// that is told the same events gives the same verdicts.
struct TimeTag {
    std::int64_t time_ns;
};
struct RateTag {
    double reading_rate_hz;
};
struct ClippedTag {
};
struct Readings {
    std::vector<float> powers;
};
struct Arrival {
    std::int64_t host_ns;
};
using RuleEvent = std::variant<TimeTag,
                               RateTag,
                               ClippedTag,
                               Tone,
                               Readings,
                               Arrival,
                               Clock,
                               Applied,
                               PacketMark>;

using RuleListener = std::function<void(const RuleEvent&)>;

} // namespace gr::irs
