// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/interrupts.h"
#include "console/progress_bar.h"
#include "live/radio_run.h"
#include "samples/flowgraph.h"

#include <gnuradio/irs/calibrator.h>
#include <gnuradio/irs/defaults.h>

namespace gr::irs::app {

CalibratorStatus run_calibrator(const CalibrateFlags& flags)
{
    const SurfaceDescription surface = flags.surface.describe();
    const top_block_sptr graph = make_flowgraph("gr_irs calibrate");
    const radio_source::sptr radio = open_radio(flags.radio, flags.surface);
    CalibratorSettings settings = flags.calibrator;
    settings.elements = surface.elements();
    settings.levels = surface.levels();
    settings.rate_hz = radio->rate_hz();
    settings.tone_hz = radio->tone_hz();
    settings.tone_search_hz =
        default_tone_search_hz(flags.radio.frequency_hz.value_or(0));
    const calibrator::sptr block = calibrator::make(settings);
    graph->connect(radio, 0, block, 0);
    connect_surface(graph, flags.surface, surface, block, radio);

    ProgressBar bar("switches", block->status().total);
    catch_interrupts();
    run_while(graph, [&] {
        const CalibratorStatus status = block->status();
        bar.show(status.measured);
        return !interrupted() && !status.done && status.error.empty();
    });
    return block->status();
}

} // namespace gr::irs::app
