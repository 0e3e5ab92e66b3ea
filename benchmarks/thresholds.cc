// SPDX-License-Identifier: GPL-3.0-or-later

// Measures what the calibrated thresholds of lib/assess/thresholds.h rest on. No figure
// of the manual comes from these sizes, states or seeds.

#include "assess/thresholds.h"
#include "base/units.h"
#include "model/waves/wave_search.h"
#include "search/fixed_probes.h"
#include "searches.h"
#include "sim/propagation.h"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! B times the share of logs of noise whose waves have a Bayes factor over B, at the B
//! that an effect needs where three tests apply.
void thresholds_wave_p_factor(benchmark::State& state)
{
    constexpr int logs = 6000;
    const double needed = 3 * thresholds.wave_p_factor / thresholds.effect_p;
    int passed = 0;
    while (state.KeepRunning()) {
        for (int seed = 0; seed < logs; ++seed) {
            const int columns = 5 + seed % 7;
            const Surface surface(columns * (1 + seed % 9), 2 + seed % 4);
            Random random(5000 + seed, Purpose::noise);
            const double steady = 2.0 * random.below(3);
            std::vector<std::uint8_t> probes;
            std::vector<double> powers(16 + random.below(45));
            for (std::size_t t = 0; t < powers.size(); ++t) {
                const Configuration probe =
                    random_configuration(surface, Random(seed, Purpose::probes, t));
                probes.insert(probes.end(), probe.begin(), probe.end());
                powers[t] = std::norm(steady + random.gaussian());
            }
            model::WaveSearch search(Grid(surface.elements(), columns));
            passed +=
                search.find({ surface, probes.data(), powers.data(), powers.size() })
                            .log_factor > std::log(needed)
                    ? 1
                    : 0;
        }
    }
    state.counters["measured"] = needed * passed / logs;
    state.counters["set"] = thresholds.wave_p_factor;
}
BENCHMARK(thresholds_wave_p_factor)->Iterations(1);

//! The c for which 1 + c/√T times the expected loss is the true one on average, after T
//! probes. The stop rule promises a mean; `ninth_of_ten` is the c that would bound it.
void thresholds_wave_caution(benchmark::State& state)
{
    std::vector<double> needed;
    while (state.KeepRunning()) {
        for (int seed = 5000; seed < 5300; ++seed) {
            const int columns = 10 + seed % 11;
            const Surface surface(14 * columns, 2 + seed % 3);
            SearchSettings settings = {
                surface.elements(), surface.levels(), 36U + 12 * (seed % 7), "adaptive"
            };
            settings.columns = columns;
            const Channel channel =
                Propagation(read_scene(seed % 2 == 0 ? "open" : "blocked"),
                            surface.elements(),
                            columns,
                            seed)
                    .channel();
            Random random(seed, Purpose::noise);
            Search search(settings);
            measure(search, surface, { channel }, random);
            const Result result = search.best();
            const double loss_db =
                to_db(std::norm(field(channel, surface, optimum(channel, surface)) /
                                field(channel, surface, result.configuration)));
            if (!result.waves.empty() && result.expected_loss_db) {
                needed.push_back((loss_db / *result.expected_loss_db - 1) *
                                 std::sqrt(settings.probes));
            }
        }
    }
    std::sort(needed.begin(), needed.end());
    state.counters["measured"] =
        std::accumulate(needed.begin(), needed.end(), 0.0) / needed.size();
    state.counters["ninth_of_ten"] = needed[9 * needed.size() / 10];
    state.counters["set"] = thresholds.wave_caution;
}
BENCHMARK(thresholds_wave_caution)->Iterations(1);

} // namespace
} // namespace gr::irs
