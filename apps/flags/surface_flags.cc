// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/surface_flags.h"

#include "base/checks.h"
#include "blocks/messages.h"
#include "blocks/sinks.h"
#include "flags/report_flags.h"
#include "live/flowgraph.h"
#include "surface/description.h"

namespace gr::irs::app {

void SurfaceFlags::declare(Flags& flags)
{
    flags.section("Surface");
    flags
        .add("--surface",
             surface,
             "NAME:PORT. NAME is a shipped description or a path; PORT is a serial port, "
             "tcp:HOST:PORT, a gpiochip, usrp or usrp:BANK")
        .required();
    flags.add(
        "--elements", elements, "Elements, for a description with no size, such as text");
    flags.add("--levels", levels, "States per element, likewise");
    flags.add("--group", group, "Probe elements together: none, rows, columns or RxC");
}

std::string SurfaceFlags::name() const { return surface.substr(0, surface.find(':')); }

std::string SurfaceFlags::port() const
{
    if (name().empty() || name().size() + 1 >= surface.size()) {
        refuse(
            "--surface is '{}', expected NAME:PORT, such as open-source-ris:/dev/ttyUSB0",
            surface);
    }
    return surface.substr(name().size() + 1);
}

bool SurfaceFlags::on_usrp() const { return is_usrp_port(port()); }

SurfaceDescription SurfaceFlags::describe() const
{
    port();
    return SurfaceDescription(name(), elements, levels, group);
}

void SurfaceFlags::connect(const top_block_sptr& graph,
                           const SurfaceDescription& description,
                           const basic_block_sptr& sender,
                           const Radio& radio) const
{
    const surface_sink::sptr sink = make_sink(description, port(), radio.usrp);
    connect_probes(graph, sender, sink);
    if (on_usrp()) {
        graph->msg_connect(sink, key::command, radio.source, key::command);
    }
}

void SurfaceFlags::warn_if_unlatched(const SurfaceDescription& description) const
{
    if (!on_usrp() && description.details().wire.at("format").text() == "pins") {
        print_notes({ "warning: Linux may reset the pins when this program ends, and the "
                      "surface has no latch; `gr_irs apply --hold` keeps them" });
    }
}

Radio open_radio(const top_block_sptr& graph,
                 const RadioFlags& radio,
                 const SurfaceFlags& surface)
{
    if (surface.on_usrp() && !radio.is_usrp()) {
        refuse("a surface on a USRP's pins needs --source uhd:ARGS");
    }
    radio.check();
    return radio.open(graph, surface.on_usrp());
}

} // namespace gr::irs::app
