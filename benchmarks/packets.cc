// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "blocks/power_kernel.h"
#include "sim/traffic.h"
#include "timing/reading_length.h"
#include "timing/timing_rule.h"

#include <benchmark/benchmark.h>
#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/digital/corr_est_cc.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/top_block.h>

namespace gr::irs {
namespace {

std::vector<gr_complex> random_preamble(std::size_t length)
{
    Random random(1, Purpose::probes);
    std::vector<gr_complex> preamble(length);
    for (gr_complex& sample : preamble) {
        sample = std::polar(1.0, 2 * pi * random.uniform());
    }
    return preamble;
}

//! A tenth of a second of packets that are on for 30 % of the time, 10 dB above the
//! noise.
std::vector<gr_complex> link_samples(double link_rate_hz,
                                     const std::vector<gr_complex>& preamble)
{
    Random random(1, Purpose::noise);
    Traffic traffic(0.3, link_rate_hz, Random(1, Purpose::trial));
    std::vector<gr_complex> samples(0.1 * link_rate_hz);
    for (gr_complex& sample : samples) {
        sample = 0.1F * traffic.send(gr_complex(random.gaussian()), preamble) +
                 gr_complex(0.0316 * random.gaussian());
    }
    return samples;
}

//! From samples to the probes' powers, with the default windows, at range(1) MS/s. If
//! range(0) is 0, the rule is told that the signal is steady, and does no work for
//! packets.
void packet_meter(benchmark::State& state)
{
    const Timing timing = { 1e6 * state.range(1) };
    const std::vector<gr_complex> samples = link_samples(timing.rate_hz, {});
    const int reading = reading_length(timing, {});
    const PowerKernel kernel(reading, {}, 1.0);
    TimingRule rule(timing, reading);
    rule.use_clock(Clock::simulation);
    if (state.range(0) == 0) {
        rule.tag_packet({ PacketMark::What::steady });
    }
    std::vector<float> readings(16);
    const std::size_t block = readings.size() * reading;
    Applied applied = { {}, Clock::simulation };
    double now_s = 0.0;
    bool gated = false;
    while (state.KeepRunning()) {
        for (std::size_t at = 0; at + block <= samples.size(); at += block) {
            if (to_ns(now_s) >= applied.until_ns) {
                applied.earliest_ns = applied.latest_ns = to_ns(now_s);
                applied.until_ns = to_ns(now_s + rule.hold_s());
                rule.add_report(applied);
            }
            for (std::size_t i = 0; i < readings.size(); ++i) {
                readings[i] = kernel.measure(&samples[at + i * reading]).power;
            }
            rule.add_readings(readings.data(), readings.size());
            now_s += block / timing.rate_hz;
            while (const auto verdict = rule.next_verdict()) {
                gated |= verdict->void_cause != nullptr;
            }
        }
    }
    if (gated != (state.range(0) != 0) || !rule.fault().empty()) {
        state.SkipWithError("the packets were not measured as such");
    }
}

//! A flowgraph that marks a preamble of range(1) samples: with our meter if range(0) is
//! 0, else with corr_est_cc, which allows no carrier offset and measures no power.
void preamble_graph(benchmark::State& state)
{
    constexpr double link_rate_hz = 2e6;
    const std::vector<gr_complex> preamble = random_preamble(state.range(1));
    const std::vector<gr_complex> samples = link_samples(link_rate_hz, preamble);
    while (state.KeepRunning()) {
        const auto graph = make_top_block("benchmark");
        const auto head = blocks::head::make(sizeof(gr_complex), 1 << 23);
        const auto meter = power_meter::make(link_rate_hz, 125, {}, 1.0);
        meter->mark_packets({ preamble });
        const block_sptr finder = state.range(0) == 0
                                      ? block_sptr(meter)
                                      : digital::corr_est_cc::make(preamble, 1, 0);
        graph->connect(blocks::vector_source_c::make(samples, true), 0, head, 0);
        graph->connect(head, 0, finder, 0);
        graph->connect(
            finder,
            0,
            blocks::null_sink::make(finder->output_signature()->sizeof_stream_item(0)),
            0);
        graph->run();
    }
}

BENCHMARK(packet_meter)->ArgsProduct({ { 0, 1 }, { 2, 20 } });
BENCHMARK(preamble_graph)
    ->ArgsProduct({ { 0, 1 }, { 64, 512 } })
    ->MeasureProcessCPUTime();

} // namespace
} // namespace gr::irs
