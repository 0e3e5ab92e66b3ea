// SPDX-License-Identifier: GPL-3.0-or-later

// Any text is either refused with a message, or a surface whose commands can be built.

#include "files/description.h"
#include "links/formats/wire_format.h"

#include <cstdlib>

namespace {

using namespace gr::irs;

void require(bool holds)
{
    if (!holds) {
        std::abort();
    }
}

void exercise(const ByteFormat& format, const Bits& bits, std::string received)
{
    require(format.command(bits, 0xc0).size() >= format.traits().shortest_bytes);
    // The same bytes stand in for what a board might say.
    for (std::size_t size = received.size(); format.take_answer(received);) {
        require(received.size() < size);
        size = received.size();
    }
}

void exercise(const PinFormat& format, const Bits& bits, const std::string&)
{
    const PinFormat::Traits traits = format.traits();
    const std::vector<std::uint64_t> steps = format.steps(bits);
    require(steps.size() >= traits.acting_steps);
    for (const std::uint64_t step : steps) {
        require((step >> (traits.pins.size() - 1)) <= 1);
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    const std::string text(data, data + size);
    Description surface;
    WireFormat format;
    try {
        surface = parse_description(text, "fuzz", { size % 4 == 0 ? 6 : 0 });
        format = make_wire_format(surface);
    } catch (const std::invalid_argument& error) {
        require(std::string_view(error.what()).substr(0, 4) == "fuzz");
        return 0;
    }
    Configuration configuration(surface.groups.count());
    for (std::size_t n = 0; n < configuration.size(); ++n) {
        configuration[n] = data[n % size] % surface.levels;
    }
    const Bits bits = surface.bits(configuration);
    std::visit([&](const auto& known) { exercise(*known, bits, text); }, format);
    return 0;
}
