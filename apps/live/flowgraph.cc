// SPDX-License-Identifier: GPL-3.0-or-later

#include "live/flowgraph.h"

#include "blocks/messages.h"
#include "flags/report_flags.h"

#include <future>
#include <thread>

namespace gr::irs::app {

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

void connect_probes(const top_block_sptr& graph,
                    const basic_block_sptr& sender,
                    const basic_block_sptr& sink)
{
    graph->msg_connect(sender, key::probe, sink, key::probe);
    graph->msg_connect(sink, key::applied, sender, key::applied);
}

log_sink::sptr connect_log(const top_block_sptr& graph,
                           const beamformer::sptr& former,
                           const std::string& path,
                           const SearchSettings& search,
                           const Setup& setup,
                           IfExists if_exists)
{
    if (path.empty()) {
        return nullptr;
    }
    auto log = log_sink::make(path, search, setup, if_exists);
    graph->msg_connect(former, key::measurement, log, key::measurement);
    const Log& earlier = log->earlier();
    print_notes(earlier.notes);
    for (std::size_t i = 0; i < earlier.configurations.size(); ++i) {
        former->tell_each(earlier.configurations[i], earlier.powers_of(i));
    }
    return log;
}

} // namespace gr::irs::app
