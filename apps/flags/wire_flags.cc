// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/wire_flags.h"

#include "base/checks.h"
#include "files/description.h"
#include "links/formats/wire_format.h"

namespace gr::irs::app {

void WireFlags::declare(Flags& flags)
{
    flags.add("--surface",
              surface,
              "A shipped description or a path, for its states, grid and wire format");
    flags.add(
        "--group", group, "Its elements that move together: none, rows, columns or RxC");
}

void WireFlags::declare_wire(Flags& flags)
{
    flags.add("--wire", wire, "Print the surface's own commands, ready for its port");
}

std::optional<Description> WireFlags::describe(int elements, int levels) const
{
    if (surface.empty()) {
        if (wire || !group.empty()) {
            refuse("{} needs --surface NAME", wire ? "--wire" : "--group");
        }
        return std::nullopt;
    }
    return read_description(surface, { elements, levels, group });
}

std::function<std::string(const Configuration&)> wire_encoder(const Description& surface)
{
    const std::shared_ptr<const ByteFormat> format = make_byte_format(surface);
    return [surface, format, sequence = std::uint8_t(0)](
               const Configuration& configuration) mutable {
        return format->command(surface.bits(configuration), sequence++);
    };
}

} // namespace gr::irs::app
