// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "console/interrupts.h"
#include "live/radio_run.h"

#include <nlohmann/json.hpp>

namespace gr::irs::app {
namespace {

ExitStatus calibrate(const CalibrateFlags& flags)
{
    const CalibratorStatus status = run_calibrator(flags);
    if (!status.done) {
        fail("the calibration failed: {}",
             !status.error.empty() ? status.error
             : interrupted()       ? "it was interrupted"
                                   : "the sample stream stopped");
    }
    const std::optional<Calibration>& step = status.calibration;
    if (!step) {
        print_notes({ "no step in power could be seen: the surface has no effect, the "
                      "signal is too weak, or the delay is longer than --hold" });
        return exit_no_effect;
    }
    if (step->early > 0) {
        print_notes({ fmt::format(
            "warning: {} steps came before the sink's earliest bound; set `acts_early: "
            "true` under `timing` in the surface's description",
            step->early) });
    }
    if (flags.json) {
        const nlohmann::ordered_json json = {
            { "delay_s", step->delay_s },       { "jitter_s", step->jitter_s },
            { "settling_s", step->settling_s }, { "contrast_db", step->contrast_db },
            { "early", step->early },           { "settle", step->settle_s },
            { "guard", step->guard_s }
        };
        fmt::print("{}\n", json.dump());
    } else {
        fmt::print("step      {:.1f} dB, seen {} times\ndelay     {:.2f} ms after the "
                   "sink's latest bound, at most {:.2f} ms\n"
                   "jitter    {:.2f} ms\nsettling  {:.2f} ms\nRun with: --settle {:g} "
                   "--guard {:g}\n",
                   step->contrast_db,
                   flags.calibrator.switches,
                   1e3 * step->delay_s,
                   1e3 * step->max_delay_s,
                   1e3 * step->jitter_s,
                   1e3 * step->settling_s,
                   step->settle_s,
                   step->guard_s);
    }
    return exit_done;
}

} // namespace

Action declare_calibrate(Flags& flags)
{
    const auto own = std::make_shared<CalibrateFlags>();
    flags.add("--switches",
              own->calibrator.switches,
              "Switches between the two configurations");
    flags.add("--hold",
              own->calibrator.hold_s,
              "Seconds between switches: over twice the longest delay");
    flags.add("--json", own->json, "Print JSON");
    declare_radio_flags(flags, own->radio);
    own->surface.declare(flags);
    return [own] { return calibrate(*own); };
}

} // namespace gr::irs::app
