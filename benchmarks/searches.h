// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "surface/channel.h"

#include <gnuradio/irs/search.h>
#include <sys/resource.h>

namespace gr::irs {

//! Of the process so far.
inline double peak_bytes()
{
    rusage usage = {};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * usage.ru_maxrss;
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
