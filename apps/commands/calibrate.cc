// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "console/interrupts.h"
#include "console/progress_bar.h"
#include "flags/report_flags.h"
#include "flags/surface_flags.h"
#include "live/flowgraph.h"
#include "live/step_recorder.h"
#include "surface/description.h"
#include "timing/timing_rule.h"

#include <gnuradio/irs/power_meter.h>
#include <nlohmann/json.hpp>

namespace gr::irs::app {
namespace {

struct CalibrateFlags {
    RadioFlags radio;
    SurfaceFlags surface;
    int switches = 40;
    double hold_s = 0.06;
    bool json = false;
};

step_recorder::Record record_steps(const CalibrateFlags& flags)
{
    const SurfaceDescription surface = flags.surface.describe();
    in_range("--switches", flags.switches, 8, 10'000);
    in_range("--hold", flags.hold_s, 0.005, 60);
    const top_block_sptr graph = make_top_block("gr_irs calibrate");
    const Radio radio = open_radio(graph, flags.radio, flags.surface);
    const int length =
        reading_length({ radio.rate_hz, flags.hold_s / 30 }, flags.radio.tone_hz());
    const auto meter = power_meter::make(radio.rate_hz, length, flags.radio.tone_hz());
    const Timing timing = {
        radio.rate_hz, 0.4 * flags.hold_s, 0.5 * flags.hold_s, 0.1 * flags.hold_s
    };
    const auto recorder = step_recorder::make(
        { surface.elements(), surface.levels() }, timing, length, flags.switches);
    graph->connect(radio.source, 0, meter, 0);
    graph->connect(meter, 0, recorder, 0);
    flags.surface.connect(graph, surface, recorder, radio);

    const int total = step_recorder::scouts + flags.switches;
    ProgressBar bar("switches", total);
    int measured = 0;
    std::int64_t progress_ns = host_now_ns() + to_ns(surface.details().timing.startup_s);
    catch_interrupts();
    run_while(graph, [&] {
        if (std::exchange(measured, recorder->measured()) != measured) {
            progress_ns = host_now_ns();
        }
        bar.show(measured);
        return !interrupted() &&
               to_seconds(host_now_ns() - progress_ns) < 8 + 4 * flags.hold_s;
    });
    step_recorder::Record record = recorder->record();
    if (recorder->measured() < total) {
        fail("the calibration failed: {}",
             !record.error.empty() ? record.error
             : interrupted()       ? "it was interrupted"
                                   : "the sample stream stopped");
    }
    return record;
}

//! Rounded up to 10 µs.
double tidy(double seconds) { return std::ceil(seconds * 1e5) / 1e5; }

ExitStatus calibrate(const CalibrateFlags& flags)
{
    const step_recorder::Record record = record_steps(flags);
    const std::optional<StepResponse> step = analyse_steps(record.steps);
    if (!step) {
        print_notes({ "no step in power could be seen: the surface has no effect, the "
                      "signal is too weak, or the delay is longer than --hold" });
        return exit_no_effect;
    }
    if (step->cut_off) {
        fail("some steps lie outside the time that was watched; try --hold {:g}",
             4 * flags.hold_s);
    }
    // A run has many more switches than were seen here, so some will be later still.
    const double late_s = step->max_delay_s + 2 * step->jitter_s;
    const double settle_s = tidy(1.25 * step->settle_s + record.steps[0].reading_s +
                                 (record.radio_clock ? std::max(late_s, 0.0) : 0.0));
    const double guard_s =
        tidy(record.radio_clock ? Timing().guard_s : std::max(late_s + 0.5e-3, 1e-3));
    if (step->early > 0) {
        print_notes({ fmt::format(
            "warning: {} steps came before the sink's earliest bound; set `acts_early: "
            "true` under `timing` in the surface's description",
            step->early) });
    }
    if (flags.json) {
        const nlohmann::ordered_json json = { { "delay_s", step->delay_s },
                                              { "jitter_s", step->jitter_s },
                                              { "settling_s", step->settle_s },
                                              { "contrast_db", step->contrast_db },
                                              { "early", step->early },
                                              { "settle", settle_s },
                                              { "guard", guard_s } };
        fmt::print("{}\n", json.dump());
    } else {
        fmt::print("step      {:.1f} dB, seen {} times\ndelay     {:.2f} ms after the "
                   "sink's latest bound, at most {:.2f} ms\n"
                   "jitter    {:.2f} ms\nsettling  {:.2f} ms\nRun with: --settle {:g} "
                   "--guard {:g}\n",
                   step->contrast_db,
                   record.steps.size(),
                   1e3 * step->delay_s,
                   1e3 * step->max_delay_s,
                   1e3 * step->jitter_s,
                   1e3 * step->settle_s,
                   settle_s,
                   guard_s);
    }
    return exit_done;
}

} // namespace

Action declare_calibrate(Flags& flags)
{
    const auto own = std::make_shared<CalibrateFlags>();
    flags.add("--switches", own->switches, "Switches between the two configurations");
    flags.add(
        "--hold", own->hold_s, "Seconds between switches: over twice the longest delay");
    flags.add("--json", own->json, "Print JSON");
    own->radio.declare(flags);
    own->surface.declare(flags);
    return [own] { return calibrate(*own); };
}

} // namespace gr::irs::app
