// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/messages.h"
#include "console/interrupts.h"
#include "console/progress_bar.h"
#include "flags/report_flags.h"
#include "flags/search_flags.h"
#include "flags/surface_flags.h"
#include "live/flowgraph.h"

#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/defaults.h>
#include <gnuradio/irs/log_sink.h>

namespace gr::irs::app {
namespace {

struct RunFlags {
    RadioSettings radio;
    SurfaceFlags surface;
    SearchFlags search;
    ReportFlags report;
    Timing timing;
    std::optional<double> settle_s;
    std::optional<double> guard_s;
    std::optional<double> warmup_s;
    BeamformerSettings beamformer = { {}, 1.0 };
};

Timing timing_for(const RunFlags& flags,
                  const SurfaceDescription& surface,
                  const radio_source& radio)
{
    Timing timing = flags.timing;
    timing.rate_hz = radio.rate_hz();
    timing.settle_s = flags.settle_s.value_or(default_settle_s(surface, timing.rate_hz));
    timing.guard_s = flags.guard_s.value_or(timing.guard_s);
    timing.self_timing = !flags.guard_s;
    timing.warmup_s = flags.warmup_s.value_or(radio.warmup_s());
    return timing;
}

Status probe(const top_block_sptr& graph, beamformer& former, std::uint64_t probes)
{
    ProgressBar bar("probes", probes);
    bool finishing = false;
    catch_interrupts();
    run_while(graph, [&] {
        const Status status = former.status();
        bar.show(status.measured,
                 status.voided > 0 ? fmt::format(", {} voided", status.voided) : "");
        if (interrupted() && !std::exchange(finishing, true)) {
            print_notes({ "interrupted: applying the best configuration so far" });
            former.finish();
        }
        return !status.done && status.error.empty();
    });
    return former.status();
}

ExitStatus run_live(const RunFlags& flags)
{
    const SurfaceDescription surface = flags.surface.describe();
    const SearchSettings search = flags.search.settings(surface);
    const LogFlags& log_flags = flags.search.log();
    const IfExists if_exists = log_flags.if_exists(flags.report.force());
    const Setup setup = { flags.surface.name(),
                          flags.surface.group,
                          surface.rows(),
                          surface.columns(),
                          flags.radio.frequency_hz.value_or(0),
                          log_flags.note() };
    flags.report.check();

    const top_block_sptr graph = make_top_block("gr_irs run");
    const radio_source::sptr radio = open_radio(flags.radio, flags.surface);
    if (!radio->usrp().empty() && !flags.radio.frequency_hz) {
        print_notes(
            { "warning: without --frequency the USRP stays on whatever it is tuned to" });
    }
    BeamformerSettings settings = flags.beamformer;
    settings.tone_hz = radio->tone_hz();
    const auto former =
        beamformer::make(search, timing_for(flags, surface, *radio), settings);
    graph->connect(radio, 0, former, 0);
    flags.surface.connect(graph, surface, former, radio);
    // Last, so that a device that will not open leaves no log behind.
    const log_sink::sptr log =
        connect_log(graph, former, log_flags.path(), search, setup, if_exists);

    const Status status = probe(graph, *former, search.probes);
    if (!status.done) {
        fail("the run failed after {} probes: {}{}",
             status.measured,
             status.error.empty() ? "the sample stream ended" : status.error,
             log && status.measured > 0 ? "; they are in the log, and --resume carries on"
                                        : "");
    }
    Report report = report_of(status, search.levels, setup);
    report.live->interrupted = interrupted();
    const ExitStatus outcome = flags.report.deliver(report);
    flags.surface.warn_if_unlatched(surface);
    if (log && !log->error().empty()) {
        fail("the best configuration is applied, but the log is incomplete: {}",
             log->error());
    }
    return outcome;
}

} // namespace

Action declare_run(Flags& flags)
{
    const auto own = std::make_shared<RunFlags>();
    own->report.declare(flags);
    declare_radio_flags(flags, own->radio);
    flags.add("--tone-search",
              own->beamformer.tone_search_hz,
              "Look for the tone up to this many Hz from --tone; 0: do not");
    flags.add("--full-scale",
              own->beamformer.full_scale,
              "The level at which samples clip; 0 turns the check off");
    own->surface.declare(flags);
    own->search.declare(flags);
    own->search.stop_by_itself();
    flags.section("Timing, in seconds");
    flags.add("--window",
              own->timing.window_s,
              "The least time for which each probe is measured");
    flags.add("--settle",
              own->settle_s,
              "Wait after a switch (default: the description's, plus 50 samples)");
    flags.add(
        "--guard",
        own->guard_s,
        "At least the shortest time from antenna to host (default: it is measured)");
    flags.add("--warmup",
              own->warmup_s,
              "Wait before the first probe (default: 0.25 to 1, by the rate)");
    return [own] { return run_live(*own); };
}

} // namespace gr::irs::app
