// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "console/interrupts.h"
#include "files/result_file.h"
#include "flags/report_flags.h"
#include "flags/surface_flags.h"
#include "flags/verdict_text.h"
#include "live/flowgraph.h"
#include "surface/description.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/irs/result_source.h>

#include <utility>

namespace gr::irs::app {
namespace {

struct ApplyFlags {
    std::string path;
    SurfaceFlags surface;
    RadioSettings radio;
    bool hold = false;
};

//! The flags, completed from what the result recorded.
SurfaceDescription describe_for(SurfaceFlags flags, const Report& report)
{
    flags.group = flags.group.empty() ? report.setup.group : flags.group;
    try {
        return flags.describe();
    } catch (const std::invalid_argument&) {
        if (flags.elements != 0 && flags.levels != 0) {
            throw;
        }
    }
    if (flags.elements == 0) {
        flags.elements = report.result.configuration.size() / flags.panels.size();
    }
    flags.levels = flags.levels != 0 ? flags.levels : report.levels;
    return flags.describe();
}

ExitStatus apply_result(const ApplyFlags& flags)
{
    const Report report = read_report(flags.path);
    const SurfaceDescription surface = describe_for(flags.surface, report);
    const auto sender = result_source::make(
        surface.details().fit(report.result.configuration, report.levels, flags.path));
    print_notes(report.result.warnings);
    if (report.result.probes > 0 && !report.result.effect) {
        print_notes({ fmt::format("warning: this configuration is not a beam: {}",
                                  lack_of_beam(report.result)) });
    } else if (report.live && report.live->failed_check) {
        print_notes({ "warning: this beam failed its check when it was measured" });
    }

    const top_block_sptr graph = make_top_block("gr_irs apply");
    radio_source::sptr radio;
    if (flags.surface.on_usrp()) {
        radio = open_radio(flags.radio, flags.surface);
        graph->connect(radio, 0, blocks::null_sink::make(sizeof(gr_complex)), 0);
    }
    flags.surface.connect(graph, surface, sender, radio);
    catch_interrupts();
    bool applied = false;
    run_while(graph, [&] {
        if (radio && !radio->error().empty()) {
            fail("{}", radio->error());
        }
        if (const std::string error = sender->error(); !error.empty()) {
            fail("{}", error);
        }
        if (sender->applied() && !std::exchange(applied, true)) {
            print_notes({ flags.hold ? "applied; holding it until Ctrl-C" : "applied" });
        }
        return !interrupted() && (flags.hold || !applied);
    });
    if (!applied) {
        fail("interrupted before the surface had taken the configuration");
    }
    if (!flags.hold) {
        flags.surface.warn_if_unlatched(surface);
    }
    return exit_done;
}

} // namespace

Action declare_apply(Flags& flags)
{
    const auto own = std::make_shared<ApplyFlags>();
    own->radio.rate_hz = 1e6;
    flags
        .add("result",
             own->path,
             "A result, as --save or --json writes it; - for standard input")
        .required();
    flags.add(
        "--hold",
        own->hold,
        "Keep the device open until Ctrl-C, for pins that a surface does not latch");
    flags.add("--source", own->radio.source, "uhd:ARGS, for a surface on a USRP's pins");
    own->surface.declare(flags);
    return [own] { return apply_result(*own); };
}

} // namespace gr::irs::app
