// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "live/radio_run.h"
#include "samples/flowgraph.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/irs/result_source.h>

namespace gr::irs::app {

void set_usrp_pins(const RadioSettings& radio,
                   const SurfaceFlags& flags,
                   const SurfaceDescription& surface,
                   const Configuration& configuration,
                   const std::function<bool(bool applied)>& go_on)
{
    const top_block_sptr graph = make_flowgraph("gr_irs apply");
    const auto sender = result_source::make(configuration);
    const radio_source::sptr usrp = open_radio(radio, flags);
    graph->connect(usrp, 0, blocks::null_sink::make(sizeof(gr_complex)), 0);
    connect_surface(graph, flags, surface, sender, usrp);
    run_while(graph, [&] {
        for (const std::string& error : { usrp->error(), sender->error() }) {
            if (!error.empty()) {
                fail("{}", error);
            }
        }
        return go_on(sender->applied());
    });
}

} // namespace gr::irs::app
