// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "blocks/messages.h"
#include "support/expect.h"
#include "surface/channel.h"

#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/top_block.h>

#include <rapidcheck/gtest.h>

#include <filesystem>
#include <thread>

namespace gr::irs {
namespace {

ChannelSettings small_channel()
{
    ChannelSettings channel = { 12, 4 };
    channel.scenario.transmit_dbm = 45;
    return channel;
}

struct Simulation {
    explicit Simulation(const SearchSettings& search,
                        const ChannelSettings& channel = small_channel(),
                        const Timing& timing = { 1e6, 4e-6, 3e-6 },
                        const BeamformerSettings& settings = {})
        : air(channel_sim::make(channel)),
          former(beamformer::make(search, timing, settings))
    {
        graph->connect(
            blocks::vector_source_c::make(std::vector<gr_complex>(64, 1), true),
            0,
            air,
            0);
        graph->connect(air, 0, former, 0);
        graph->msg_connect(former, key::probe, air, key::probe);
        graph->msg_connect(air, key::applied, former, key::applied);
    }

    blocks::message_debug::sptr record(const pmt::pmt_t& port) const
    {
        auto store = blocks::message_debug::make();
        graph->msg_connect(former, port, store, pmt::intern("store"));
        return store;
    }

    void stop() const
    {
        graph->stop();
        graph->wait();
    }

    top_block_sptr graph = make_top_block("test");
    channel_sim::sptr air;
    beamformer::sptr former;
};

void wait_until(const std::function<bool()>& happened)
{
    for (const std::int64_t start_ns = host_now_ns(); !happened();) {
        ASSERT_LT(to_seconds(host_now_ns() - start_ns), 120);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}

TEST(flowgraph, gives_what_the_core_gives_from_the_same_measurements)
{
    for (const char* method : { "pe", "csm", "rms", "fit", "adaptive" }) {
        const SearchSettings settings = { 12, 4, 300, method };
        const Simulation simulation(settings);
        const auto store = simulation.record(key::measurement);
        simulation.graph->run();
        Search search(settings);
        for (int i = 0; i < 300; ++i) {
            const Measurement measurement =
                measurement_from(Fields(store->get_message(i)));
            EXPECT_EQ(measurement.samples, 4);
            search.tell(measurement.probe.configuration, measurement.power);
        }
        const Status status = simulation.former->status();
        EXPECT_TRUE(status.done);
        EXPECT_EQ(status.voided, 0);
        EXPECT_EQ(status.result->configuration, search.best().configuration) << method;
    }
}

TEST(flowgraph, measures_the_true_power_of_each_probe_and_the_true_gain)
{
    ChannelSettings channel = { 2, 4 };
    channel.coefficients = { 2.0, { 0, 1 }, -0.5 };
    channel.noise_power = 0;
    channel.delay_s = 17e-6;
    channel.settle_s = 3e-6;
    const Simulation simulation({ 2, 4, 400 }, channel, { 1e6, 100e-6, 3e-6 });
    const auto store = simulation.record(key::measurement);
    simulation.graph->run();
    for (int i = 0; i < 400; ++i) {
        const Measurement measurement = measurement_from(Fields(store->get_message(i)));
        const Configuration& s = measurement.probe.configuration;
        ASSERT_NEAR(measurement.power,
                    std::norm(2.0 + std::polar(1.0, pi / 2 * (s[0] + 1)) -
                              std::polar(0.5, pi / 2 * s[1])),
                    1e-4);
        ASSERT_EQ(measurement.samples, 100);
    }
    const Status status = simulation.former->status();
    EXPECT_EQ(status.result->configuration, (Configuration{ 3, 2 }));
    EXPECT_NEAR(status.gain_db.value(), to_db(3.5 * 3.5 / 5.25), 0.3);
    EXPECT_NEAR(status.drift_db.value(), 0, 1e-4);
}

TEST(flowgraph, does_not_depend_on_buffers_chunks_or_switching_delay)
{
    for (const char* method : { "pe", "adaptive" }) {
        const auto phases = [&](int buffer, int chunk, double delay_s) {
            ChannelSettings channel = small_channel();
            channel.delay_s = delay_s;
            channel.settle_s = 3e-6;
            const Simulation simulation({ 12, 4, 200, method }, channel);
            simulation.air->set_min_output_buffer(0, buffer);
            simulation.air->set_max_output_buffer(0, buffer);
            simulation.graph->run(chunk);
            return simulation.former->status().result.value().phases_rad;
        };
        const std::vector<double> expected = phases(8192, 100000, 0);
        EXPECT_EQ(phases(512, 1, 0), expected);
        EXPECT_EQ(phases(1 << 18, 13, 7e-6), expected);
        EXPECT_EQ(phases(512, 100000, 2e-3), expected);
    }
}

RC_GTEST_PROP(flowgraph,
              ends_with_no_void_however_windows_and_readings_lie,
              (std::uint64_t seed))
{
    Random random(seed, Purpose::trial);
    ChannelSettings channel = small_channel();
    channel.rate_hz = 1e3 + 1e8 * std::pow(random.uniform(), 4);
    channel.delay_s = 50 * random.uniform() / channel.rate_hz;
    const Timing timing = { channel.rate_hz,
                            2000 * random.uniform() / channel.rate_hz,
                            9 * random.uniform() / channel.rate_hz };
    const Simulation simulation({ 12, 4, 1 + random.below(30) }, channel, timing);
    simulation.graph->start();
    wait_until([&] { return simulation.former->status().done; });
    simulation.stop();
    RC_ASSERT(simulation.former->status().voided == 0U);
}

TEST(flowgraph, runs_again_on_a_message_and_gives_interim_results)
{
    BeamformerSettings settings;
    settings.stop_when_done = false;
    settings.interim_every = 100;
    const Simulation simulation({ 12, 4, 250 }, small_channel(), { 1e6, 4e-6 }, settings);
    const auto store = simulation.record(key::result);
    simulation.graph->start();
    wait_until([&] { return store->num_messages() == 3; });
    simulation.former->restart();
    wait_until([&] { return store->num_messages() == 6; });
    simulation.stop();
    for (int i = 0; i < 6; ++i) {
        const Fields result(store->get_message(i));
        EXPECT_EQ(result.count(key::run), i / 3);
        EXPECT_EQ(result.count(key::probes), std::min(100 * (i % 3 + 1), 250));
        EXPECT_EQ(result.flag(key::final), i % 3 == 2);
        EXPECT_EQ(pmt::length(result.at(key::amplitudes)), 12);
    }
}

TEST(flowgraph, applies_the_best_so_far_when_told_to_finish)
{
    const Simulation simulation({ 12, 4, 1'000'000'000 });
    simulation.graph->start();
    wait_until([&] { return simulation.former->status().measured > 500; });
    simulation.former->finish();
    simulation.graph->wait();
    EXPECT_GT(simulation.former->status().gain_db.value(), 3);
}

TEST(flowgraph, ends_with_the_cause_when_the_probes_do_not_fit_the_surface)
{
    const Simulation simulation({ 13, 4, 100 });
    simulation.graph->run();
    EXPECT_THAT(simulation.former->status().error,
                testing::HasSubstr("13 states, expected 12"));
}

TEST(flowgraph, runs_again_after_it_has_ended_by_itself)
{
    const Simulation simulation({ 12, 4, 100 });
    for (int run = 0; run < 20; ++run) {
        simulation.graph->run();
        const Status status = simulation.former->status();
        ASSERT_TRUE(status.done);
        ASSERT_EQ(status.measured, 100);
    }
}

TEST(flowgraph, starts_and_stops_a_thousand_times_at_random_moments)
{
    const auto open_files = [] {
        return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
    };
    Random random(1, Purpose::trial);
    std::optional<Simulation> simulation;
    const auto before = open_files();
    for (int i = 0; i < 1000; ++i) {
        if (i % 10 == 0) {
            simulation.emplace(
                SearchSettings{ 12, 4, 100, i % 20 == 0 ? "pe" : "adaptive" });
        }
        simulation->graph->start();
        std::this_thread::sleep_for(
            std::chrono::microseconds(random.below(1 << random.below(14))));
        simulation->stop();
        if (i % 100 == 99) {
            simulation->graph->run();
            ASSERT_TRUE(simulation->former->status().done);
            ASSERT_EQ(simulation->former->status().measured, 100);
        }
    }
    simulation.reset();
    EXPECT_EQ(open_files(), before);
}

//! Posts the messages to a block in a running flowgraph, and expects each to be dropped.
template <typename Block>
void expect_drops(const std::shared_ptr<Block>& block,
                  const pmt::pmt_t& port,
                  std::vector<pmt::pmt_t> messages)
{
    messages.insert(messages.end(),
                    { pmt::PMT_T,
                      pmt::PMT_NIL,
                      pmt::intern("text"),
                      pmt::cons(key::power, pmt::PMT_T) });
    const auto graph = make_top_block("test");
    const std::uint64_t before = block->dropped();
    graph->msg_connect(block,
                       pmt::vector_ref(block->message_ports_out(), 0),
                       blocks::message_debug::make(),
                       pmt::intern("store"));
    if (block->input_signature()->min_streams() > 0) {
        graph->connect(blocks::vector_source_f::make({ 1 }, true), 0, block, 0);
    }
    graph->start();
    for (const pmt::pmt_t& message : messages) {
        block->_post(port, message);
    }
    wait_until([&] { return block->dropped() == before + messages.size(); });
    graph->stop();
    graph->wait();
}

TEST(blocks, count_and_drop_malformed_messages)
{
    const auto block = estimator::make({ 2, 2, 10 });
    expect_drops(block,
                 key::measurement,
                 { to_message(Measurement{ { { 0, 1 } }, NAN }),
                   to_message(Measurement{ { { 0, 1 } }, INFINITY }),
                   to_message(Measurement{ { { 0, 2 } }, 1 }),
                   to_message(Measurement{ { { 0 } }, 1 }) });
    expect_drops(block, key::request, { dictionary({ { key::action, key::power } }) });
    EXPECT_EQ(block->status().measured, 0);
    expect_drops(probe_sequencer::make(),
                 key::plan,
                 { dictionary({ { key::configurations, pmt::PMT_T } }) });
    expect_drops(probe_sequencer::make(),
                 key::pace,
                 { dictionary({ { key::hold_s, pmt::from_double(-1) } }) });
    expect_drops(
        probe_sync::make({ 1e6 }, 1, false),
        key::applied,
        { to_message(Applied{ {}, Clock::host, 2, 1, 3 }), to_message(Probe{}) });
}

TEST(channel_sim, drops_malformed_probes_without_spoiling_the_run)
{
    const Simulation simulation({ 12, 4, 100 });
    for (const pmt::pmt_t& message : { pmt::PMT_T,
                                       to_message(Configuration(11)),
                                       to_message(Configuration(12, 4)) }) {
        simulation.air->_post(key::probe, message);
    }
    simulation.graph->run();
    EXPECT_EQ(simulation.air->dropped(), 3);
    EXPECT_TRUE(simulation.former->status().done);
}

TEST(blocks, throw_from_their_constructors)
{
    EXPECT_REFUSED(beamformer::make({ 4, 1 }, { 1e6 }), "levels is 1");
    EXPECT_REFUSED(beamformer::make({ 4, 2 }, { NAN }), "sample rate");
    EXPECT_REFUSED(estimator::make({ 0, 2 }), "elements is 0");
    EXPECT_REFUSED(channel_sim::make({ 2, 2, 1e6, 1, {}, { 1.0, 1.0 } }),
                   "2 channel coefficients, expected 3");
    EXPECT_REFUSED(channel_sim::make({ 1, 2, 1e6, 1, {}, { 1.0, NAN } }), "NaN");
}

} // namespace
} // namespace gr::irs
