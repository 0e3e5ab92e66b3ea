// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/search_flags.h"

#include "base/checks.h"
#include "search/method.h"

#include <gnuradio/irs/defaults.h>

namespace gr::irs::app {

void declare_tracking(Flags& flags, SearchSettings& search)
{
    flags.add(
        "--track", search.track, "Aim, then keep following the channel as it moves");
    flags.add("--duration",
              search.duration_s,
              "Stop tracking after so many seconds; 0: do not");
}

void SearchFlags::declare(Flags& flags)
{
    flags.section("Search");
    flags.add("--method",
              d_method,
              "adaptive, fit, pe, csm, rms, mv-csm, greedy, beams or race (default: "
              "adaptive; fit with a "
              "codebook; race for stored patterns)");
    flags.add("--probes",
              d_probes,
              "The most probes to measure (default: the codebook's rows, else 5 per "
              "element for adaptive, 10 for the others, and at least 200)");
    flags.add("--seed", d_search.seed, "Picks the random probes");
    flags.add("--target-loss-db",
              d_target_loss_db,
              "Stop once more probes would gain less than this; 0: never (default: 0.5 "
              "for `run` without --probes, 1 if that is on reports, else 0)");
    flags.add("--learn-states",
              d_search.learn_states,
              "Learn the states' amplitudes and phases from the data");
    flags.add("--no-waves",
              d_no_waves,
              "Treat the elements as independent, though their grid is known");
    declare_tracking(flags, d_search);
    d_lag.declare(flags);
    d_objective.declare(flags);
    d_plan.declare(flags);
    d_log.declare(flags);
}

SearchSettings
SearchFlags::given(int elements, int levels, const std::vector<Complex>& states) const
{
    SearchSettings search = d_search;
    search.elements = elements;
    search.levels = levels;
    search.states = states;
    search.waves = !d_no_waves;
    search.lag = d_lag.lag();
    search.probes = d_probes ? in_range("--probes", *d_probes, 1, max_probes) : 0;
    d_objective.load(search);
    d_plan.load(search);
    search.method = d_method.value_or("");
    if (d_method) {
        find_method(*d_method);
    }
    search.target_loss_db = d_target_loss_db.value_or(0);
    return search;
}

SearchSettings
SearchFlags::settings(int elements, int levels, const std::vector<Complex>& states) const
{
    return with_given_target(with_defaults(given(elements, levels, states)));
}

SearchSettings SearchFlags::settings(const SurfaceDescription& surface) const
{
    if (!surface.stores_patterns()) {
        return with_given_target(with_defaults(
            given(surface.elements(), surface.levels(), surface.states()), surface));
    }
    // A codebook then has a size of its own, and says nothing of how many probes to take.
    SearchSettings search = given(0, 0, {});
    search.probes = d_probes.value_or(0);
    search = with_defaults(search, surface);
    if (d_method && *d_method != search.method) {
        refuse(
            "this surface selects stored patterns, which have no phase; leave --method "
            "out, or use race");
    }
    return search;
}

SearchSettings SearchFlags::with_given_target(SearchSettings search) const
{
    if (d_target_loss_db || !d_stops_by_itself) {
        search.target_loss_db = d_target_loss_db.value_or(0);
    }
    return search;
}

} // namespace gr::irs::app
