// SPDX-License-Identifier: GPL-3.0-or-later

#include "searches.h"
#include "sim/air.h"

#include <benchmark/benchmark.h>

#include <ctime>

namespace gr::irs {
namespace {

//! A million steps on 16 × 16 elements in a still room, with the time and the memory of
//! their first tenth beside those of all.
void tracking_steps(benchmark::State& state)
{
    constexpr std::uint64_t tenth = 100'000;
    const Surface surface(256, 2);
    SearchSettings settings = { 256, 2, 10 * tenth, "adaptive" };
    settings.columns = 16;
    settings.track = true;
    const Air air(read_scene("open"), 256, 16, 1, {});
    Random noise(1, Purpose::noise);
    while (state.KeepRunning()) {
        Search search(settings);
        const std::clock_t start = std::clock();
        measure(search, surface, air.channels(), noise, tenth);
        state.counters["early_s"] = 1.0 * (std::clock() - start) / CLOCKS_PER_SEC;
        state.counters["early_bytes"] = peak_bytes();
        measure(search, surface, air.channels(), noise);
        state.counters["late_bytes"] = peak_bytes();
        state.counters["losses"] = search.track()->losses;
    }
}
BENCHMARK(tracking_steps)->Iterations(1)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace gr::irs
