// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/fixed_probes.h"

#include <benchmark/benchmark.h>
#include <gnuradio/irs/search.h>

namespace gr::irs {
namespace {

//! From measurements in memory to the configuration, through the public interface.
void search_pe(benchmark::State& state)
{
    const SearchSettings settings = { 200, 8, 2000, "pe" };
    FixedProbes plan(Surface(settings.elements, settings.levels), 1, {});
    Random random(1, Purpose::noise);
    std::vector<std::pair<Configuration, double>> measurements(settings.probes);
    for (auto& measurement : measurements) {
        measurement = { plan.next(), random.uniform() };
    }
    while (state.KeepRunning()) {
        Search search(settings);
        for (const auto& [configuration, power] : measurements) {
            search.tell(configuration, power);
        }
        benchmark::DoNotOptimize(search.best());
    }
}

BENCHMARK(search_pe);

} // namespace
} // namespace gr::irs
