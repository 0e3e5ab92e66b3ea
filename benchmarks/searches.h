// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "surface/channel.h"

#include <gnuradio/irs/search.h>

#include <fstream>
#include <string>

namespace gr::irs {

//! Of this program so far. getrusage() would count the parent that started it too.
inline double peak_bytes()
{
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word && word != "VmHWM:";) {
    }
    double kilobytes = 0;
    status >> kilobytes;
    return 1024 * kilobytes;
}

//! Asks and tells until the search is done, or `probes` are measured. The noise has
//! power 1.
inline void measure(Search& search,
                    const Surface& surface,
                    const std::vector<Channel>& channels,
                    Random& noise,
                    std::uint64_t probes = UINT64_MAX)
{
    std::vector<double> powers(channels.size());
    for (std::optional<Configuration> probe; probes > 0 && (probe = search.ask());
         --probes) {
        for (std::size_t i = 0; i < powers.size(); ++i) {
            powers[i] = std::norm(field(channels[i], surface, *probe) + noise.gaussian());
        }
        search.tell(*probe, powers);
    }
}

} // namespace gr::irs
