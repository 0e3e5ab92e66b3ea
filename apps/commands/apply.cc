// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "console/interrupts.h"
#include "console/verdict_text.h"
#include "files/result_file.h"
#include "flags/report_flags.h"
#include "flags/surface_flags.h"
#include "links/open_link.h"
#include "live/radio_run.h"
#include "surface/description.h"

#include <gnuradio/irs/surface_driver.h>

#include <thread>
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
    const Configuration configuration =
        surface.details().fit(report.result.configuration, report.levels, flags.path);
    print_notes(report.result.warnings);
    if (report.result.probes > 0 && !report.result.effect) {
        print_notes({ fmt::format("warning: this configuration is not a beam: {}",
                                  lack_of_beam(report.result)) });
    } else if (report.live && report.live->failed_check) {
        print_notes({ "warning: this beam failed its check when it was measured" });
    }

    catch_interrupts();
    bool applied = false;
    const auto go_on = [&](bool is_applied) {
        if (is_applied && !std::exchange(applied, true)) {
            print_notes({ flags.hold ? "applied; holding it until Ctrl-C" : "applied" });
        }
        return !interrupted() && (flags.hold || !applied);
    };
    if (flags.surface.on_usrp()) {
        set_usrp_pins(flags.radio, flags.surface, surface, configuration, go_on);
    } else {
        SurfaceDriver driver(surface, flags.surface.ports());
        int sent = 0;
        while (go_on(sent == repeats_of_best)) {
            if (sent < repeats_of_best) {
                driver.leave(configuration);
                ++sent;
            } else {
                std::this_thread::sleep_for(std::chrono::milliseconds(20));
            }
        }
    }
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
