// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/observation.h"

#include "base/checks.h"

#include <unistd.h>

namespace gr::irs::model {

void Observations::add(const Observation& observation)
{
    const Configuration& probe = observation.configuration;
    d_probes.insert(d_probes.end(), probe.begin(), probe.end());
    d_powers.resize(observation.powers.size());
    for (std::size_t i = 0; i < d_powers.size(); ++i) {
        d_powers[i].push_back(observation.powers[i]);
    }
}

void check_memory(const Surface& surface, std::uint64_t probes)
{
    // The log, which may hold twice its size while it grows, and its packed copy; the
    // solver's values for each probe; its tables for each state.
    const double elements = surface.elements();
    const double needed =
        probes * (4 * elements + 256) + 128 * elements * surface.levels();
    const double present =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
    if (present > 0 && needed > present) {
        refuse("a model of {} elements and {} probes needs {:.1f} GB of memory, and this "
               "machine has {:.1f}; use fewer probes, or pe, which needs none for them",
               surface.elements(),
               probes,
               needed / 1e9,
               present / 1e9);
    }
}

} // namespace gr::irs::model
