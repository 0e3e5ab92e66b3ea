// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/search_flags.h"

#include "base/checks.h"
#include "search/method.h"

namespace gr::irs::app {

void SearchFlags::declare(Flags& flags)
{
    flags.section("Search");
    flags.add("--method",
              d_method,
              "adaptive, fit, pe, csm or rms (default: adaptive; fit with a codebook)");
    flags.add("--probes",
              d_probes,
              "The most probes to measure (default: the codebook's rows, else 5 per "
              "element for adaptive, 10 for the others, and at least 200)");
    flags.add("--seed", d_search.seed, "Picks the random probes");
    flags.add("--target-loss-db",
              d_search.target_loss_db,
              "Stop once more probes would gain less than this");
    flags.add("--learn-states",
              d_search.learn_states,
              "Learn the states' amplitudes and phases from the data");
    flags.add("--no-waves",
              d_no_waves,
              "Treat the elements as independent, though their grid is known");
    d_plan.declare(flags);
    d_log.declare(flags);
}

SearchSettings SearchFlags::settings(int elements,
                                     int levels,
                                     const std::vector<Complex>& states,
                                     bool patterns) const
{
    SearchSettings search = d_search;
    search.elements = elements;
    search.levels = levels;
    search.states = states;
    search.waves = !d_no_waves;
    search.probes = d_probes ? in_range("--probes", *d_probes, 1, max_probes) : 0;
    d_plan.load(search);
    search.method = d_method.value_or(patterns                  ? "csm"
                                      : search.codebook.empty() ? "adaptive"
                                                                : "fit");
    if (patterns && search.method != "csm" && search.method != "rms") {
        refuse("this surface selects stored patterns, which have no phase; use --method "
               "csm or rms");
    }
    if (search.probes == 0) {
        const std::int64_t per_element = patterns                            ? 10 * levels
                                         : find_method(search.method).steers ? 5
                                                                             : 10;
        search.probes = std::max<std::int64_t>(200, per_element * search.elements);
    }
    return search;
}

} // namespace gr::irs::app
