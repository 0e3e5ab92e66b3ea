// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/band_kernel.h"
#include "searches.h"
#include "sim/air.h"

#include <benchmark/benchmark.h>
#include <gnuradio/blocks/complex_to_mag_squared.h>
#include <gnuradio/blocks/integrate.h>
#include <gnuradio/fft/fft_v.h>
#include <gnuradio/fft/window.h>

namespace gr::irs {
namespace {

constexpr int band_count = 16;
constexpr int band_samples = 8192;

//! An adaptive search on 16 × 16 elements: range(0) receivers, range(1) bands, range(2)
//! probes.
void several_search(benchmark::State& state)
{
    const Surface surface(256, 2);
    SearchSettings settings = {
        256, 2, static_cast<std::uint64_t>(state.range(2)), "adaptive"
    };
    settings.columns = 16;
    settings.receivers = state.range(0);
    settings.bands = state.range(1);
    const Air air(
        read_scene("open"), 256, 16, 1, { settings.receivers, settings.bands, 100e6 });
    Random noise(1, Purpose::noise);
    const double before = peak_bytes();
    while (state.KeepRunning()) {
        Search search(settings);
        measure(search, surface, air.channels(), noise);
        benchmark::DoNotOptimize(search.best().effect);
    }
    state.counters["added_bytes"] = peak_bytes() - before;
}
BENCHMARK(several_search)
    ->Args({ 4, 1, 300 })
    ->Args({ 40, 1, 300 })
    ->Args({ 8, 1, 1000 })
    ->MeasureProcessCPUTime()
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

volk::vector<gr_complex> band_noise()
{
    Random random(1, Purpose::noise);
    volk::vector<gr_complex> samples(band_samples);
    for (gr_complex& sample : samples) {
        sample = gr_complex(random.gaussian());
    }
    return samples;
}

void bands_irs(benchmark::State& state)
{
    const auto samples = band_noise();
    BandKernel kernel(band_count);
    std::vector<float> powers(band_count);
    while (state.KeepRunning()) {
        kernel.measure(samples.data(), samples.size(), powers.data());
        benchmark::ClobberMemory();
    }
}
BENCHMARK(bands_irs);

//! The same frames and window. It stops at the bins, and does not remove DC.
void bands_stock(benchmark::State& state)
{
    const int bins = bins_per_band * band_count;
    const int frames = band_samples / bins;
    const auto transform =
        fft::fft_v<gr_complex, true>::make(bins, fft::window::hann(bins));
    const auto square = blocks::complex_to_mag_squared::make(bins);
    const auto sum = blocks::integrate_ff::make(frames, bins);
    const auto samples = band_noise();
    auto spectra = samples;
    volk::vector<float> squares(band_samples);
    volk::vector<float> sums(bins);
    const auto work = [](sync_block& block, int count, const void* in, void* out) {
        gr_vector_const_void_star inputs = { in };
        gr_vector_void_star outputs = { out };
        block.work(count, inputs, outputs);
    };
    while (state.KeepRunning()) {
        work(*transform, frames, samples.data(), spectra.data());
        work(*square, frames, spectra.data(), squares.data());
        work(*sum, 1, squares.data(), sums.data());
        benchmark::ClobberMemory();
    }
}
BENCHMARK(bands_stock);

} // namespace
} // namespace gr::irs
