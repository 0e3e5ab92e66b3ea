// SPDX-License-Identifier: GPL-3.0-or-later

// The format `shift`: chains of shift registers that share a clock and a latch.

#include "links/formats/wire_format.h"

namespace gr::irs {
namespace {

class Shift : public PinFormat
{
public:
    explicit Shift(const Description& surface)
    {
        const Entry& wire = surface.wire;
        wire.allow(
            { "format", "data", "clock", "latch", "clock_active", "latch_active" });
        d_traits.pins = read_pins(wire, { "clock", "latch" });
        d_lanes = d_traits.pins.size() - 2;
        if (surface.length % d_lanes != 0) {
            wire.at("data").reject("{} bits do not divide among {} lanes; set 'length'",
                                   surface.length,
                                   d_lanes);
        }
        d_clock = std::uint64_t{ 1 } << d_lanes;
        d_latch = d_clock << 1;
        d_traits.idle = (active_low(wire, "clock_active") ? d_clock : 0) |
                        (active_low(wire, "latch_active") ? d_latch : 0);
        d_traits.acting_steps = 2;
    }

    // The latch is active only for a pulse after the last clock. A register that is
    // transparent while it is active would otherwise show any later edge on the clock's
    // line, such as that of a pull-up once the line is released.
    std::vector<std::uint64_t> steps(const Bits& bits) const override
    {
        const std::size_t clocks = bits.size() / d_lanes;
        std::vector<std::uint64_t> steps;
        steps.reserve(2 * clocks + 2);
        for (std::size_t clock = 0; clock < clocks; ++clock) {
            std::uint64_t levels = d_traits.idle;
            for (std::size_t lane = 0; lane < d_lanes; ++lane) {
                levels |= std::uint64_t{ bits[lane * clocks + clock] } << lane;
            }
            steps.push_back(levels);
            steps.push_back(levels ^ d_clock);
        }
        steps.push_back(d_traits.idle ^ d_latch);
        steps.push_back(d_traits.idle);
        return steps;
    }

private:
    std::size_t d_lanes = 0;
    std::uint64_t d_clock = 0;
    std::uint64_t d_latch = 0;
};

} // namespace

WireFormat make_shift_format(const Description& surface)
{
    return std::make_unique<Shift>(surface);
}

} // namespace gr::irs
