// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/power_kernel.h"
#include "search/fixed_probes.h"

#include <benchmark/benchmark.h>
#include <gnuradio/blocks/complex_to_mag_squared.h>
#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/integrate.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/top_block.h>

namespace gr::irs {
namespace {

constexpr int length = 256;
constexpr int kernel_samples = 8192; // one default buffer
constexpr int graph_samples = 1 << 26;

volk::vector<gr_complex> noise()
{
    Random random(1, Purpose::noise);
    volk::vector<gr_complex> samples(kernel_samples);
    for (gr_complex& sample : samples) {
        sample = gr_complex(random.gaussian());
    }
    return samples;
}

void kernel_irs(benchmark::State& state)
{
    const auto samples = noise();
    const PowerKernel kernel(length, {}, 0);
    while (state.KeepRunning()) {
        for (int at = 0; at < kernel_samples; at += length) {
            benchmark::DoNotOptimize(kernel.measure(&samples[at]));
        }
    }
}

void kernel_stock(benchmark::State& state)
{
    const auto samples = noise();
    volk::vector<float> squares(kernel_samples);
    volk::vector<float> sums(kernel_samples / length);
    const auto square = blocks::complex_to_mag_squared::make();
    const auto integrate = blocks::integrate_ff::make(length);
    gr_vector_const_void_star square_in = { samples.data() };
    gr_vector_void_star square_out = { squares.data() };
    gr_vector_const_void_star integrate_in = { squares.data() };
    gr_vector_void_star integrate_out = { sums.data() };
    while (state.KeepRunning()) {
        square->work(kernel_samples, square_in, square_out);
        integrate->work(sums.size(), integrate_in, integrate_out);
        benchmark::ClobberMemory();
    }
}

void kernel_copy(benchmark::State& state)
{
    const auto samples = noise();
    auto copy = samples;
    while (state.KeepRunning()) {
        std::copy(samples.begin(), samples.end(), copy.begin());
        benchmark::DoNotOptimize(copy.data());
        benchmark::ClobberMemory();
    }
}

//! The same samples from the same source into each chain.
void run_chain(benchmark::State& state,
               const std::function<std::vector<basic_block_sptr>()>& make_chain)
{
    const auto samples = noise();
    while (state.KeepRunning()) {
        const auto graph = make_top_block("benchmark");
        basic_block_sptr last = blocks::head::make(sizeof(gr_complex), graph_samples);
        graph->connect(
            blocks::vector_source_c::make({ samples.begin(), samples.end() }, true),
            0,
            last,
            0);
        for (const basic_block_sptr& block : make_chain()) {
            graph->connect(std::exchange(last, block), 0, block, 0);
        }
        graph->run();
    }
}

void graph_null(benchmark::State& state)
{
    run_chain(state, [] {
        return std::vector<basic_block_sptr>{ blocks::null_sink::make(
            sizeof(gr_complex)) };
    });
}

void graph_irs(benchmark::State& state)
{
    run_chain(state, [] {
        return std::vector<basic_block_sptr>{ power_meter::make(1e8, length),
                                              probe_sync::make({ 1e8 }, length, false) };
    });
}

void graph_stock(benchmark::State& state)
{
    run_chain(state, [] {
        return std::vector<basic_block_sptr>{ blocks::complex_to_mag_squared::make(),
                                              blocks::integrate_ff::make(length),
                                              blocks::null_sink::make(sizeof(float)) };
    });
}

BENCHMARK(kernel_irs);
BENCHMARK(kernel_stock);
BENCHMARK(kernel_copy);
BENCHMARK(graph_null)->UseRealTime();
BENCHMARK(graph_irs)->UseRealTime();
BENCHMARK(graph_stock)->UseRealTime();

} // namespace
} // namespace gr::irs
