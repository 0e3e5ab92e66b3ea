// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/belief.h"
#include "search/fixed_probes.h"
#include "searches.h"
#include "sim/scenario.h"

#include <benchmark/benchmark.h>
#include <gnuradio/irs/search.h>

namespace gr::irs::model {
namespace {

//! Random probes in the reference scenario: range(0) elements, range(1) probes.
struct Data {
    Surface surface;
    std::vector<std::uint8_t> probes;
    std::vector<double> powers;

    explicit Data(const benchmark::State& state) : surface(state.range(0), 8)
    {
        const Channel channel = draw_channel({}, surface.elements(), 1);
        Random noise(1, Purpose::noise);
        for (int t = 0; t < state.range(1); ++t) {
            const Configuration probe =
                random_configuration(surface, Random(1, Purpose::probes, t));
            probes.insert(probes.end(), probe.begin(), probe.end());
            powers.push_back(
                std::norm(field(channel, surface, probe) + noise.gaussian()));
        }
    }

    LogView log() const
    {
        return { surface, probes.data(), powers.data(), powers.size() };
    }
};

//! One run of the solver, range(2) iterations long, from the log as it was told.
void fit_solve(benchmark::State& state)
{
    const Data data(state);
    FitOptions options;
    options.single_start = true;
    options.most_iterations = state.range(2);
    options.tolerance = 0.0;
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(Belief(data.log(), options).channel().direct);
    }
}
BENCHMARK(fit_solve)
    ->Args({ 200, 2000, 20 })
    ->Args({ 800, 8000, 20 })
    ->Args({ 3200, 8000, 20 })
    ->Unit(benchmark::kMillisecond);

//! All of Search::best(), held-out test included.
void fit_best(benchmark::State& state)
{
    Data data(state);
    const int elements = data.surface.elements();
    Search search({ elements, 8, data.powers.size(), "fit" });
    for (std::size_t t = 0; t < data.powers.size(); ++t) {
        const std::uint8_t* const probe = data.log().probe(t);
        search.tell({ probe, probe + elements }, data.powers[t]);
    }
    data.probes = std::vector<std::uint8_t>();
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(search.best().effect);
    }
    state.counters["peak_bytes"] = peak_bytes();
}
BENCHMARK(fit_best)
    ->Args({ 200, 2000 })
    ->Args({ 4096, 40000 })
    ->Unit(benchmark::kMillisecond);

//! The two products of an iteration. range(2) is 0 for the portable kernels.
void fit_products(benchmark::State& state)
{
    const Data data(state);
    ProbeMatrix matrix(data.surface,
                       data.probes.data(),
                       data.powers.size(),
                       state.range(2) != 0 ? fastest_instructions()
                                           : Instructions::portable);
    const std::vector<Moments> paths(matrix.columns(), { 1.0F, 1.0F, 1.0F, 1.0F });
    const std::vector<Scores> scores(matrix.rows(), { 1.0F, 1.0F, 1.0F, 1.0F });
    std::vector<Moments> fields(matrix.rows());
    std::vector<Scores> sums(matrix.columns());
    while (state.KeepRunning()) {
        matrix.multiply(paths, fields);
        matrix.multiply_adjoint(scores, sums);
    }
    state.SetItemsProcessed(state.iterations() * matrix.lookups());
}
BENCHMARK(fit_products)->Args({ 200, 2000, 0 })->Args({ 200, 2000, 1 });

//! Their limit: one read and one addition to a table in the first-level cache, in order.
void fit_products_limit(benchmark::State& state)
{
    std::vector<Lanes> table(512, 1.0F);
    Lanes total;
    while (state.KeepRunning()) {
        run_with(fastest_instructions(), [&] {
            Lanes sum;
            for (const Lanes *t = table.data(), *end = t + table.size(); t < end;
                 t += 8) {
                sum += ((t[0] + t[1]) + (t[2] + t[3])) + ((t[4] + t[5]) + (t[6] + t[7]));
            }
            total = sum;
#pragma GCC unroll 8
            for (Lanes& entry : table) {
                entry += 1.0F;
            }
        });
        benchmark::DoNotOptimize(&total);
        benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(state.iterations() * table.size());
}
BENCHMARK(fit_products_limit);

} // namespace
} // namespace gr::irs::model
