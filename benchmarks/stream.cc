// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "blocks/power_kernel.h"

#include <benchmark/benchmark.h>
#include <gnuradio/blocks/complex_to_mag_squared.h>
#include <gnuradio/blocks/integrate.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/rotator_cc.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/top_block.h>

#include <deque>
#include <thread>
#include <utility>

namespace gr::irs {
namespace {

constexpr int length = 256;
constexpr int kernel_samples = 8192; // one default buffer
constexpr double tone = 0.1;         // cycles per sample, as `run --transmit` sends it
constexpr double rate_hz = 1e8;
constexpr int graph_probes = 250;

//! At a tenth of full scale, where the kernel must search every reading for clipping.
volk::vector<gr_complex> noise()
{
    Random random(1, Purpose::noise);
    volk::vector<gr_complex> samples(kernel_samples);
    for (gr_complex& sample : samples) {
        sample = gr_complex(0.1 * random.gaussian());
    }
    return samples;
}

//! With the check for clipping, as `run` has it. range(0) is 1 to measure a tone.
void kernel_irs(benchmark::State& state)
{
    const auto samples = noise();
    const PowerKernel kernel(
        length, state.range(0) != 0 ? std::optional(tone) : std::nullopt, 1.0);
    while (state.KeepRunning()) {
        for (int at = 0; at < kernel_samples; at += length) {
            benchmark::DoNotOptimize(kernel.measure(&samples[at]));
        }
    }
}

//! The stock blocks that give the same readings. None of them looks for clipping.
std::vector<std::shared_ptr<sync_block>> stock_chain(bool with_tone)
{
    if (with_tone) {
        return { blocks::rotator_cc::make(-2 * pi * tone),
                 blocks::integrate_cc::make(length),
                 blocks::complex_to_mag_squared::make() };
    }
    return { blocks::complex_to_mag_squared::make(), blocks::integrate_ff::make(length) };
}

void kernel_stock(benchmark::State& state)
{
    const auto samples = noise();
    const auto chain = stock_chain(state.range(0) != 0);
    volk::vector<gr_complex> buffers[] = { samples, samples };
    gr_vector_const_void_star in(1);
    gr_vector_void_star out(1);
    // The rotator asks the scheduler where in the stream it is.
    const auto graph = make_top_block("ends at once");
    if (state.range(0) != 0) {
        graph->connect(blocks::vector_source_c::make({}), 0, chain[0], 0);
        graph->connect(chain[0], 0, blocks::null_sink::make(sizeof(gr_complex)), 0);
        graph->run();
    }
    while (state.KeepRunning()) {
        in[0] = samples.data();
        for (std::size_t i = 0; i < chain.size(); ++i) {
            out[0] = buffers[i % 2].data();
            chain[i]->work(i == 0 ? kernel_samples : kernel_samples / length, in, out);
            in[0] = out[0];
        }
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

/*!
 * A radio and a surface that cost next to nothing: it copies stored samples, and reports
 * each probe at once. As in channel_sim, its clock stands still while no probe is
 * waiting.
 */
class Replay : public sync_block
{
public:
    //! It ends after `unprobed` samples, unless probes come.
    explicit Replay(std::int64_t unprobed)
        : sync_block("replay",
                     io_signature::make(0, 0, 0),
                     io_signature::make(1, 1, sizeof(gr_complex))),
          d_probed(unprobed == 0),
          d_until(unprobed)
    {
        // What power_meter asks for at this rate, so that every chain has it.
        set_min_output_buffer(1 << 16);
        message_port_register_out(pmt::mp("applied"));
        message_port_register_in(pmt::mp("probe"));
        set_msg_handler(pmt::mp("probe"),
                        [this](const pmt::pmt_t& probe) { d_waiting.push_back(probe); });
        set_msg_handler(pmt::mp("system"),
                        [this](const pmt::pmt_t&) { d_probed = false; });
    }

    std::int64_t samples() const { return d_now; }

    bool start() override
    {
        message_port_pub(pmt::mp("applied"), with_clock(pmt::make_dict()));
        return true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        if (d_now == d_until && !d_waiting.empty()) {
            apply_next();
        }
        const int count = std::min<std::int64_t>(room, d_until - d_now);
        if (count == 0) {
            std::this_thread::sleep_for(std::chrono::microseconds(50));
            return d_probed ? 0 : WORK_DONE;
        }
        if (d_now == 0) {
            add_item_tag(0,
                         0,
                         pmt::mp("rx_time"),
                         pmt::make_tuple(pmt::from_uint64(0), pmt::from_double(0)));
        }
        auto* const out = static_cast<gr_complex*>(outputs[0]);
        for (int at = 0; at < count; at += kernel_samples) {
            std::copy_n(
                d_samples.begin(), std::min(count - at, kernel_samples), out + at);
        }
        d_now += count;
        return count;
    }

private:
    static pmt::pmt_t with_clock(const pmt::pmt_t& message)
    {
        return pmt::dict_add(message, pmt::mp("clock"), pmt::mp("simulation"));
    }

    void apply_next()
    {
        pmt::pmt_t report = with_clock(d_waiting.front());
        d_waiting.pop_front();
        const auto set = [&](const char* key, std::int64_t sample) {
            report = pmt::dict_add(
                report, pmt::mp(key), pmt::from_uint64(sample * (1e9 / rate_hz)));
        };
        const double hold_s =
            pmt::to_double(pmt::dict_ref(report, pmt::mp("hold_s"), {}));
        d_until = d_now + std::llround(hold_s * rate_hz);
        set("earliest_ns", d_now);
        set("latest_ns", d_now);
        set("until_ns", d_until);
        message_port_pub(pmt::mp("applied"), report);
    }

    const volk::vector<gr_complex> d_samples = noise();
    std::deque<pmt::pmt_t> d_waiting;
    bool d_probed;
    std::int64_t d_now = 0;
    std::int64_t d_until;
};

//! A whole run of `pe` on a tone, with the default windows and the check for clipping.
void graph_irs(benchmark::State& state)
{
    std::int64_t samples = 0;
    while (state.KeepRunning()) {
        const auto graph = make_top_block("benchmark");
        const auto radio = gnuradio::make_block_sptr<Replay>(0);
        const auto former = beamformer::make(
            { 256, 2, graph_probes, "pe" }, { rate_hz }, { tone * rate_hz, 1.0 });
        graph->connect(radio, 0, former, 0);
        graph->msg_connect(former, "probe", radio, "probe");
        graph->msg_connect(radio, "applied", former, "applied");
        graph->run();
        if (former->status().measured != graph_probes) {
            state.SkipWithError(("the run failed: " + former->status().error).c_str());
        }
        samples += radio->samples();
    }
    state.counters["samples"] = static_cast<double>(samples) / state.iterations();
}

//! About as many samples into a null sink; through the stock blocks if range(0) is 1.
void graph_null(benchmark::State& state)
{
    constexpr std::int64_t samples = 1 << 26;
    while (state.KeepRunning()) {
        const auto graph = make_top_block("benchmark");
        basic_block_sptr last = gnuradio::make_block_sptr<Replay>(samples);
        if (state.range(0) != 0) {
            for (const auto& block : stock_chain(true)) {
                block->set_min_output_buffer(1 << 16);
                graph->connect(std::exchange(last, block), 0, block, 0);
            }
        }
        const int size = last->output_signature()->sizeof_stream_item(0);
        graph->connect(last, 0, blocks::null_sink::make(size), 0);
        graph->run();
    }
    state.counters["samples"] = samples;
}

BENCHMARK(kernel_irs)->Arg(0)->Arg(1);
BENCHMARK(kernel_stock)->Arg(0)->Arg(1);
BENCHMARK(kernel_copy);
BENCHMARK(graph_irs)->MeasureProcessCPUTime();
BENCHMARK(graph_null)->Arg(0)->Arg(1)->MeasureProcessCPUTime();

} // namespace
} // namespace gr::irs
