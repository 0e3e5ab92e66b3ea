// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "links/link_thread.h"
#include "links/open_link.h"

#include <gnuradio/irs/surface_driver.h>

namespace gr::irs {

struct SurfaceDriver::State {
    Description surface;
    std::unique_ptr<Link> link;
    std::optional<LinkThread> thread = {};

    Applied send(const Probe& probe)
    {
        if (!thread) {
            // A link warns only about measuring time, which is the caller's business
            // here.
            thread.emplace(*link, [](const std::string&) {});
        }
        thread->mailbox().push(probe);
        try {
            while (true) {
                if (auto applied = thread->await_report(to_ns(60))) {
                    return std::move(*applied);
                }
            }
        } catch (const std::exception&) {
            thread.reset();
            throw;
        }
    }

    void apply(const Probe& probe)
    {
        surface.expand(probe.configuration);
        // The link gives up on a board that stays in doubt.
        Applied applied = send(probe);
        while (applied.doubt) {
            applied = send(probe);
        }
        thread->mailbox().sleep_until(applied.latest_ns + to_ns(surface.timing.settle_s));
    }
};

SurfaceDriver::SurfaceDriver(const SurfaceDescription& surface,
                             const std::vector<std::string>& ports)
    : d_state(new State{ surface.details(), open_link(surface.details(), ports) })
{
}

SurfaceDriver::~SurfaceDriver() = default;

void SurfaceDriver::set(const Configuration& configuration)
{
    d_state->apply({ configuration, Kind::probe });
}

void SurfaceDriver::leave(const Configuration& configuration)
{
    d_state->apply({ configuration, Kind::best });
}

} // namespace gr::irs
