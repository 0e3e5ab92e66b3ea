// SPDX-License-Identifier: GPL-3.0-or-later

#include "samples/flowgraph.h"

#include "base/checks.h"
#include "blocks/messages.h"
#include "blocks/sinks.h"
#include "flags/report_flags.h"

#include <gnuradio/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <future>
#include <thread>

namespace gr::irs::app {
namespace {

//! Leaves out the blocks whose news a subcommand reads from their status and gives
//! itself.
class LogSink : public spdlog::sinks::stderr_sink_mt
{
public:
    void log(const spdlog::details::log_msg& message) override
    {
        const std::string_view block(message.logger_name.data(),
                                     message.logger_name.size());
        if (block != "estimator" && block != "probe_sync") {
            spdlog::sinks::stderr_sink_mt::log(message);
        }
    }
};

} // namespace

top_block_sptr make_flowgraph(const std::string& name)
{
    auto sink = std::make_shared<LogSink>();
    sink->set_pattern("%n: %l: %v");
    sink->set_level(spdlog::level::warn);
    const auto backend = std::dynamic_pointer_cast<spdlog::sinks::dist_sink_mt>(
        gr::logging::singleton().default_backend());
    backend->set_sinks({ sink });
    return make_top_block(name);
}

void run_while(const top_block_sptr& graph, const std::function<bool()>& go_on)
{
    graph->start();
    std::packaged_task<void()> wait([graph] { graph->wait(); });
    const std::future<void> ended = wait.get_future();
    std::thread waiter(std::move(wait));
    const auto stop = [&] {
        // Longer than a radio_source waits for its driver. A block that is stuck beyond
        // that must not keep the program from giving its result and ending.
        constexpr auto patience = std::chrono::seconds(12);
        graph->stop();
        ended.wait_for(patience) == std::future_status::ready ? waiter.join()
                                                              : waiter.detach();
    };
    try {
        while (ended.wait_for(std::chrono::milliseconds(20)) !=
                   std::future_status::ready &&
               go_on()) {
        }
    } catch (...) {
        stop();
        throw;
    }
    stop();
}

radio_source::sptr open_radio(RadioSettings radio, const SurfaceFlags& surface)
{
    radio.gpio = surface.on_usrp();
    if (radio.gpio && radio.source.empty()) {
        refuse("a surface on a USRP's pins needs --source uhd:ARGS");
    }
    radio_source::sptr opened = radio_source::make(radio);
    print_notes({ "radio: " + opened->granted() });
    return opened;
}

void connect_surface(const top_block_sptr& graph,
                     const SurfaceFlags& flags,
                     const SurfaceDescription& surface,
                     const basic_block_sptr& sender,
                     const radio_source::sptr& radio)
{
    const surface_sink::sptr sink = make_sink(surface, flags.ports(), radio->usrp());
    graph->msg_connect(sender, key::probe, sink, key::probe);
    graph->msg_connect(sink, key::applied, sender, key::applied);
    if (flags.on_usrp()) {
        graph->msg_connect(sink, key::command, radio, key::command);
    }
}

} // namespace gr::irs::app
