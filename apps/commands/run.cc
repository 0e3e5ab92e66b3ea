// SPDX-License-Identifier: GPL-3.0-or-later

#include "live/radio_run.h"
#include "live/readings_run.h"

namespace gr::irs::app {

Action declare_run(Flags& flags)
{
    const auto own = std::make_shared<RunFlags>();
    own->report.declare(flags);
    own->radios.declare(flags);
    own->search.objective().declare_bands(flags,
                                          "Split each stream into so many bands by FFT; "
                                          "--transmit then sends a tone in each");
    flags.add("--tone-search",
              own->tone_search_hz,
              "Look for the tone up to this many Hz from --tone; 0: do not (default: 100 "
              "ppm of the frequency, and at least 100 kHz)");
    flags.add("--preamble",
              own->preamble_path,
              "Complex float32 samples with which our packets begin; only those count");
    flags.add("--record",
              own->record_path,
              "Save the readings and their timing, for a bug report or `gr_irs replay`");
    flags.add("--full-scale",
              own->full_scale,
              "The level at which samples clip; 0 turns the check off");
    own->readings.declare(flags);
    own->surface.declare(flags);
    own->search.declare(flags);
    own->search.stop_by_itself();
    flags.section(timing_section);
    flags.add("--window",
              own->timing.window_s,
              "The least time for which each probe is measured (0.02 with readings:...)");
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
    return [own, flags] {
        const std::optional<ReadingsSettings> readings = own->readings.settings(
            flags, own->radios.sources(), own->timing.window_s, own->settle_s);
        return readings ? run_on_readings(*readings,
                                          own->radios.frequency_hz(),
                                          own->surface,
                                          own->search,
                                          own->report)
                        : run_on_samples(*own);
    };
}

} // namespace gr::irs::app
