// SPDX-License-Identifier: GPL-3.0-or-later

// The formats `pins` and `index`: each bit has a pin of its own, and `index` adds a
// strobe.

#include "links/formats/wire_format.h"

namespace gr::irs {
namespace {

class Parallel : public PinFormat
{
public:
    Parallel(const Description& surface, const std::vector<const char*>& controls)
    {
        const Entry& wire = surface.wire;
        d_traits.pins = read_pins(wire, controls);
        const int data_pins = static_cast<int>(d_traits.pins.size() - controls.size());
        if (data_pins != surface.length) {
            wire.at("data").reject("'data' has {} pins, expected one for each of {} bits",
                                   data_pins,
                                   surface.length);
        }
        if (!controls.empty()) {
            d_strobe = std::uint64_t{ 1 } << data_pins;
            d_traits.idle = active_low(wire, "strobe_active") ? d_strobe : 0;
            // The board may act on either edge of the pulse.
            d_traits.acting_steps = 2;
            d_traits.patterns = surface.states.empty();
        }
    }

    std::vector<std::uint64_t> steps(const Bits& bits) const override
    {
        std::uint64_t levels = d_traits.idle;
        for (std::size_t i = 0; i < bits.size(); ++i) {
            levels |= std::uint64_t{ bits[i] } << i;
        }
        if (d_strobe == 0) {
            return { levels };
        }
        return { levels, levels ^ d_strobe, levels };
    }

private:
    std::uint64_t d_strobe = 0;
};

} // namespace

WireFormat make_pins_format(const Description& surface)
{
    surface.wire.allow({ "format", "data" });
    return std::make_unique<Parallel>(surface, std::vector<const char*>{});
}

WireFormat make_index_format(const Description& surface)
{
    surface.wire.allow({ "format", "data", "strobe", "strobe_active" });
    return std::make_unique<Parallel>(surface, std::vector{ "strobe" });
}

} // namespace gr::irs
