// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/surface_flags.h"

#include "base/checks.h"
#include "flags/report_flags.h"
#include "links/open_link.h"
#include "surface/description.h"

#include <algorithm>

namespace gr::irs::app {

namespace {

std::pair<std::string, std::string> name_and_port(const std::string& panel)
{
    const std::size_t colon = panel.find(':');
    if (colon == 0 || colon == std::string::npos || colon + 1 == panel.size()) {
        refuse(
            "--surface is '{}', expected NAME:PORT, such as open-source-ris:/dev/ttyUSB0",
            panel);
    }
    return { panel.substr(0, colon), panel.substr(colon + 1) };
}

} // namespace

void SurfaceFlags::declare(Flags& flags)
{
    declare_panels(flags).required();
    flags.add(
        "--elements", elements, "Elements, for a description with no size, such as text");
    flags.add("--levels", levels, "States per element, likewise; or stored patterns");
}

Flag SurfaceFlags::declare_panels(Flags& flags)
{
    flags.section("Surface");
    const Flag surface = flags.add_repeated(
        "--surface",
        panels,
        "NAME:PORT. NAME is a shipped description or a path; PORT is a serial port, "
        "tcp:HOST:PORT, udp:HOST:PORT, exec:PROGRAM, a gpiochip, usrp or usrp:BANK. "
        "Repeat it for each further panel, to the right");
    flags.add("--group", group, "Probe elements together: none, rows, columns or RxC");
    return surface;
}

std::string SurfaceFlags::name() const
{
    std::string names;
    for (const std::string& panel : panels) {
        names += (names.empty() ? "" : " + ") + name_and_port(panel).first;
    }
    return names;
}

std::vector<std::string> SurfaceFlags::ports() const
{
    std::vector<std::string> all;
    for (const std::string& panel : panels) {
        all.push_back(name_and_port(panel).second);
    }
    return all;
}

bool SurfaceFlags::on_usrp() const
{
    return panels.size() == 1 && is_usrp_port(ports()[0]);
}

SurfaceDescription SurfaceFlags::describe() const
{
    std::vector<SurfaceDescription> boards;
    for (const std::string& panel : panels) {
        boards.emplace_back(name_and_port(panel).first, elements, levels, group);
    }
    return SurfaceDescription::side_by_side(boards);
}

void SurfaceFlags::warn_if_unlatched(const SurfaceDescription& description) const
{
    const auto unlatched = [](const Description& board) {
        return board.panels.empty() && board.wire.at("format").text() == "pins";
    };
    const Description& whole = description.details();
    if (unlatched(whole) ||
        std::any_of(whole.panels.begin(), whole.panels.end(), unlatched)) {
        print_notes({ fmt::format(
            "warning: {}, and the surface has no latch; `gr_irs apply --hold` keeps them",
            on_usrp() ? "the next program that opens the radio clears its pins"
                      : "Linux may reset the pins when this program ends") });
    }
}

} // namespace gr::irs::app
