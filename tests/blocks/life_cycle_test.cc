// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/file_handle.h"
#include "base/random.h"
#include "base/units.h"
#include "blocks/guarded.h"
#include "blocks/messages.h"
#include "blocks/text_message.h"
#include "support/expect.h"

#include <gnuradio/blocks/multiply_const.h>
#include <gnuradio/blocks/null_source.h>
#include <gnuradio/blocks/throttle.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/irs/beamformer.h>
#include <gnuradio/irs/channel_sim.h>
#include <gnuradio/irs/estimator.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/irs/probe_sequencer.h>
#include <gnuradio/irs/probe_sync.h>
#include <gnuradio/irs/serial_sink.h>
#include <gnuradio/top_block.h>

#include <fcntl.h>
#include <rapidcheck/gtest.h>

#include <future>
#include <set>
#include <thread>
#include <utility>

namespace gr::irs {
namespace {

using testing::HasSubstr;

constexpr auto patience = std::chrono::seconds(60);
const Timing timing = { 1e6, 4e-6, 3e-6 };

bool comes_true(const std::function<bool()>& happened)
{
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!happened() && std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(std::chrono::microseconds(300));
    }
    return happened();
}

//! Waits for a started flowgraph, and stops it if it hangs.
bool ends_by_itself(const top_block_sptr& graph)
{
    auto ended = std::async(std::launch::async, [&] { graph->wait(); });
    const bool in_time = ended.wait_for(patience) == std::future_status::ready;
    graph->stop();
    return in_time;
}

channel_sim::sptr make_air()
{
    ChannelSettings channel = { 12, 4 };
    channel.scenario.transmit_dbm = 55;
    return channel_sim::make(channel);
}

auto make_carrier()
{
    return blocks::vector_source_c::make(std::vector<gr_complex>(64, 1), true);
}

//! A simulated bench that can be made to fail.
struct FaultyBench {
    FaultyBench(const SearchSettings& search, bool stop_when_done)
        : former(beamformer::make(search, timing, { {}, 0.0, stop_when_done }))
    {
        graph->connect(make_carrier(), 0, air, 0);
        graph->connect(air, 0, amplifier, 0);
        graph->connect(amplifier, 0, former, 0);
        graph->msg_connect(former, key::probe, air, key::probe);
        graph->msg_connect(air, key::applied, former, key::applied);
    }
    ~FaultyBench() { stop(); }

    void stop() const
    {
        graph->stop();
        graph->wait();
    }

    //! A sink names only a run of which it has had a probe.
    void fail_the_sink()
    {
        const Status status = former->status();
        probed_run = status.measured > 0 ? status.run : probed_run;
        air->message_port_pub(key::applied, error_message("unplugged", probed_run));
    }

    Status outcome() const
    {
        EXPECT_TRUE(comes_true([&] {
            const Status status = former->status();
            return status.done || !status.error.empty();
        }));
        return former->status();
    }

    top_block_sptr graph = make_top_block("test");
    channel_sim::sptr air = make_air();
    blocks::multiply_const_cc::sptr amplifier = blocks::multiply_const_cc::make(1);
    beamformer::sptr former;
    std::uint64_t probed_run = 0;
};

//! The beamformer's parts, connected by hand.
struct Parts {
    Parts(const basic_block_sptr& source,
          const basic_block_sptr& sink,
          const Timing& rule,
          std::uint64_t probes)
        : sync(probe_sync::make(rule, 1)), planner(estimator::make({ 12, 4, probes }))
    {
        const auto meter = power_meter::make(rule.rate_hz, 1);
        graph->connect(source, 0, meter, 0);
        graph->connect(meter, 0, sync, 0);
        graph->msg_connect(sync, key::measurement, planner, key::measurement);
        graph->msg_connect(sync, key::pace, sequencer, key::pace);
        graph->msg_connect(sequencer, key::request, planner, key::request);
        graph->msg_connect(planner, key::plan, sequencer, key::plan);
        if (sink) {
            graph->msg_connect(sequencer, key::probe, sink, key::probe);
            graph->msg_connect(sink, key::applied, sync, key::applied);
        }
    }

    top_block_sptr graph = make_top_block("test");
    probe_sync::sptr sync;
    estimator::sptr planner;
    probe_sequencer::sptr sequencer = probe_sequencer::make();
};

//! Parts on a live stream whose warm-up never ends.
Parts warming_up(const basic_block_sptr& sink = nullptr)
{
    const auto throttle = blocks::throttle::make(sizeof(gr_complex), 1e5);
    Parts parts(throttle, sink, { 1e5, 2e-3, 0, 2e-3, 3600 }, 100);
    parts.graph->connect(blocks::null_source::make(sizeof(gr_complex)), 0, throttle, 0);
    return parts;
}

TEST(life_cycle, a_target_stops_the_flowgraph_long_before_its_plan_runs_out)
{
    SearchSettings search = { 12, 4, 1000, "fit" };
    search.target_loss_db = 0.5;
    std::set<std::pair<std::uint64_t, double>> outcomes;
    for (const int chunk : { 1, 100000 }) {
        const FaultyBench bench(search, true);
        bench.graph->run(chunk);
        const Status status = bench.former->status();
        ASSERT_TRUE(status.done);
        EXPECT_LT(status.measured, 200);
        outcomes.emplace(status.measured, status.gain_db.value());
    }
    EXPECT_EQ(outcomes.size(), 1) << "the scheduler changed the result";
}

TEST(life_cycle, a_restart_after_a_timing_fault_measures_again)
{
    const FaultyBench bench({ 12, 4, 100 }, false);
    bench.amplifier->set_k(NAN);
    bench.graph->start();
    EXPECT_THAT(bench.outcome().error, HasSubstr("in a row were void"));
    bench.amplifier->set_k(1);
    bench.former->restart();
    const Status status = bench.outcome();
    EXPECT_EQ(status.error, "");
    EXPECT_EQ(status.measured, 100);
    EXPECT_EQ(status.run, 1);
}

TEST(life_cycle, a_beamformer_is_freed_with_its_flowgraph)
{
    std::weak_ptr<beamformer> former;
    {
        const FaultyBench bench({ 12, 4, 60 }, true);
        bench.graph->run();
        former = bench.former;
    }
    EXPECT_TRUE(former.expired());
}

TEST(life_cycle, finishing_during_the_warm_up_ends_the_flowgraph)
{
    const Parts parts = warming_up();
    parts.graph->start();
    parts.sequencer->_post(key::finish, pmt::PMT_T);
    EXPECT_TRUE(ends_by_itself(parts.graph));
    EXPECT_THAT(parts.sync->error(), HasSubstr("before anything was measured"));
}

TEST(life_cycle, a_failure_in_the_estimator_ends_the_flowgraph)
{
    const auto air = make_air();
    const Parts parts(air, air, timing, 1'000'000'000);
    parts.graph->connect(make_carrier(), 0, air, 0);
    parts.graph->start();
    parts.planner->_post(key::measurement,
                         to_message(Measurement{ { { 0, 1 }, Kind::probe, 0, 1 }, 1.0 }));
    EXPECT_TRUE(ends_by_itself(parts.graph));
    EXPECT_THAT(parts.sync->error(), HasSubstr("2 states, expected 12"));
    EXPECT_EQ(parts.planner->status().error, parts.sync->error());
}

//! A source of zeros, or with no outputs a block of messages, whose first start fails.
class Unwilling : public Guarded<Internal<gr::sync_block>>
{
public:
    explicit Unwilling(int outputs)
        : gr::sync_block("unwilling",
                         io_signature::make(0, 0, 0),
                         io_signature::make(outputs, outputs, sizeof(gr_complex)))
    {
        message_port_register_out(key::plan);
    }

    void on_start() override
    {
        if (!std::exchange(d_tried, true)) {
            throw std::runtime_error("no thread to be had");
        }
    }

    int work(int /*room*/,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& /*outputs*/) override
    {
        worked = true;
        return WORK_DONE;
    }

    std::atomic<bool> worked = false;

private:
    bool d_tried = false;
};

TEST(life_cycle, a_block_that_cannot_start_ends_the_run_with_its_cause)
{
    const auto source = gnuradio::make_block_sptr<Unwilling>(1);
    const Parts parts(source, nullptr, timing, 100);
    parts.graph->start();
    EXPECT_TRUE(ends_by_itself(parts.graph));
    EXPECT_FALSE(source->worked);
    EXPECT_EQ(parts.sync->error(), "no thread to be had");

    parts.graph->start();
    EXPECT_TRUE(ends_by_itself(parts.graph));
    EXPECT_TRUE(source->worked);
    EXPECT_EQ(source->breakdown(), "");
}

TEST(life_cycle, a_block_of_messages_that_cannot_start_says_so_and_ends)
{
    EXPECT_FALSE(gnuradio::make_block_sptr<Unwilling>(0)->start());
    const top_block_sptr graph = make_top_block("test");
    graph->msg_connect(gnuradio::make_block_sptr<Unwilling>(0),
                       key::plan,
                       probe_sequencer::make(),
                       key::plan);
    graph->start();
    EXPECT_TRUE(ends_by_itself(graph));
}

TEST(life_cycle, a_malformed_message_to_a_real_sink_does_not_end_the_run)
{
    const FileHandle pty(posix_openpt(O_RDWR | O_NOCTTY));
    ASSERT_EQ(unlockpt(pty.get()), 0);
    const auto sink =
        serial_sink::make(SurfaceDescription("text", 12, 4), ptsname(pty.get()));
    const Parts parts = warming_up(sink);
    parts.graph->start();
    for (const pmt::pmt_t& message :
         { pmt::PMT_T, pmt::intern("hello"), to_message(Configuration(11)) }) {
        sink->_post(key::probe, message);
    }
    // The sink answers in order, so the first cause to stand must be this one.
    sink->_post(key::probe, to_message(Probe{ Configuration(5), Kind::probe, 0, 1 }));
    EXPECT_TRUE(ends_by_itself(parts.graph));
    EXPECT_THAT(parts.sync->error(), HasSubstr("5 states"));
    EXPECT_EQ(sink->dropped(), 4);
}

RC_GTEST_PROP(life_cycle,
              no_order_of_start_stop_finish_restart_and_fault_gets_stuck,
              (std::uint64_t seed))
{
    Random random(seed, Purpose::trial);
    const bool stops = random.below(2) == 0;
    FaultyBench bench({ 12, 4, 60, random.below(4) == 0 ? "adaptive" : "pe" }, stops);
    bool running = false;
    for (std::uint64_t events = random.below(12); events > 0; --events) {
        const std::uint64_t event = random.below(4);
        if (event == 0) {
            std::exchange(running, !running) ? bench.stop() : bench.graph->start();
        } else if (event == 1) {
            bench.former->finish();
        } else if (event == 2) {
            bench.former->restart();
        } else if (running) {
            bench.fail_the_sink();
        }
        std::this_thread::sleep_for(
            std::chrono::microseconds(random.below(1 << random.below(13))));
    }
    if (!running) {
        bench.graph->start();
    }
    if (stops) {
        RC_ASSERT(ends_by_itself(bench.graph));
    } else {
        bench.outcome();
    }

    // Whatever went before, the next run is whole.
    if (stops || random.below(2) == 0) {
        bench.stop();
        bench.graph->start();
    } else {
        bench.former->restart();
    }
    const Status status = bench.outcome();
    // A race would not come again in the replay from which RapidCheck takes its message.
    EXPECT_EQ(status.error, "") << "seed " << seed;
    EXPECT_EQ(status.measured, 60U) << "seed " << seed;
}

TEST(messages, carry_any_number_of_sentences_in_a_bounded_stock_of_symbols)
{
    // In a process of its own, since the stock is the process's.
    const auto flood = [] {
        std::set<pmt::pmt_t> symbols;
        std::size_t bytes = 0;
        for (int i = 0; i < 20'000; ++i) {
            const std::string cause = "the level drifted by " + std::to_string(i) + " dB";
            const Fields fields(error_message(cause));
            if (error_from(fields) != cause ||
                (i == 0 && fields.text(key::error) != cause)) {
                std::_Exit(1);
            }
            bytes += symbols.insert(fields.at(key::error)).second ? cause.size() : 0;
        }
        std::_Exit(bytes < max_symbol_bytes + 100 ? 0 : 2);
    };
    EXPECT_EXIT(flood(), testing::ExitedWithCode(0), "");
}

} // namespace
} // namespace gr::irs
