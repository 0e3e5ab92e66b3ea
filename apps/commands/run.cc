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
#include <gnuradio/irs/log_sink.h>

namespace gr::irs::app {
namespace {

struct RunFlags {
    RadioFlags radio;
    SurfaceFlags surface;
    SearchFlags search;
    ReportFlags report;
    Timing timing;
    std::optional<double> settle_s;
    double full_scale = 1.0;
};

Timing
timing_for(const RunFlags& flags, const SurfaceDescription& surface, const Radio& radio)
{
    // A step is smeared over the length of the receiver's decimation filters.
    constexpr double filter_samples = 50;
    Timing timing = flags.timing;
    timing.rate_hz = radio.rate_hz;
    timing.settle_s =
        flags.settle_s.value_or(surface.settle_s() + filter_samples / radio.rate_hz);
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
    const Radio radio = open_radio(graph, flags.radio, flags.surface);
    if (flags.radio.is_usrp() && !flags.radio.frequency_hz) {
        print_notes(
            { "warning: without --frequency the USRP stays on whatever it is tuned to" });
    }
    const auto former = beamformer::make(search,
                                         timing_for(flags, surface, radio),
                                         { flags.radio.tone_hz(), flags.full_scale });
    graph->connect(radio.source, 0, former, 0);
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
    const LiveFigures figures = { status.gain_db,   status.drift_db, status.voided,
                                  status.overflows, status.clipped,  interrupted() };
    const ExitStatus outcome =
        flags.report.deliver({ *status.result, search.levels, setup, figures });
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
    own->radio.declare(flags);
    flags.add("--full-scale",
              own->full_scale,
              "The level at which samples clip; 0 turns the check off");
    own->surface.declare(flags);
    own->search.declare(flags);
    flags.section("Timing, in seconds; `gr_irs calibrate` measures it");
    flags.add("--window",
              own->timing.window_s,
              "The least time for which each probe is measured");
    flags.add("--settle",
              own->settle_s,
              "Wait after a switch (default: the description's, plus 50 samples)");
    flags.add("--guard",
              own->timing.guard_s,
              "At least the shortest time from antenna to host");
    flags.add("--warmup", own->timing.warmup_s, "Wait before the first probe");
    return [own] { return run_live(*own); };
}

} // namespace gr::irs::app
