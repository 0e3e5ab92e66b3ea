// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/wave_rows.h"
#include "search/fixed_probes.h"
#include "searches.h"
#include "sim/propagation.h"

#include <benchmark/benchmark.h>

namespace gr::irs::model {
namespace {

//! The scan of 64 random probes on a square of side range(0), and its best peaks.
void waves_scan(benchmark::State& state)
{
    const int side = state.range(0);
    const Surface surface(side * side, 4);
    const Aperture aperture(Grid(surface.elements(), side));
    std::vector<std::uint8_t> probes;
    std::vector<double> powers;
    for (int t = 0; t < 64; ++t) {
        Random random(1, Purpose::probes, t);
        const Configuration probe = random_configuration(surface, random);
        probes.insert(probes.end(), probe.begin(), probe.end());
        powers.push_back(std::norm(random.gaussian()));
    }
    const LogView log = { surface, probes.data(), powers.data(), powers.size() };
    WaveRows rows(log);
    while (rows.advance(log)) {
    }
    while (state.KeepRunning()) {
        WaveScan scan(aperture, false);
        scan.catch_up(rows.rows());
        benchmark::DoNotOptimize(scan.peaks(64).data());
    }
    state.counters["bends"] = aperture.bends(false).size();
}
BENCHMARK(waves_scan)->Arg(16)->Arg(64)->Arg(128)->Unit(benchmark::kMillisecond);

//! All of an adaptive search in the open scene: side range(0), range(1) probes. With
//! range(2) of 0 the elements are shuffled, so that the scan never ends early.
void waves_search(benchmark::State& state)
{
    const int side = state.range(0);
    const Surface surface(side * side, 2);
    SearchSettings settings = {
        surface.elements(), 2, static_cast<std::uint64_t>(state.range(1)), "adaptive"
    };
    settings.columns = side;
    Channel channel =
        Propagation(read_scene("open"), surface.elements(), side, 1).channel();
    Random random(1, Purpose::noise);
    for (std::size_t n = 1; state.range(2) == 0 && n < channel.paths.size(); ++n) {
        std::swap(channel.paths[n], channel.paths[random.below(n + 1)]);
    }
    while (state.KeepRunning()) {
        Search search(settings);
        measure(search, surface, { channel }, random);
        benchmark::DoNotOptimize(search.best().effect);
    }
    state.counters["peak_bytes"] = peak_bytes();
}
BENCHMARK(waves_search)
    ->Args({ 16, 64, 1 })
    ->Args({ 16, 256, 0 })
    ->Args({ 64, 1000, 1 })
    ->Unit(benchmark::kMillisecond);

} // namespace
} // namespace gr::irs::model
