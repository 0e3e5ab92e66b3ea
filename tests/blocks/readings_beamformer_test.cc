// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "blocks/messages.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/irs/readings_beamformer.h>
#include <gnuradio/top_block.h>
#include <gtest/gtest.h>

#include <mutex>
#include <thread>

namespace gr::irs {
namespace {

//! A surface that is in doubt about every seventh command, and then has not taken it,
//! with a receiver that reports when it is told to.
class ReportingLink : public gr::block
{
public:
    inline static const Configuration best = { 1, 0, 0, 1, 1, 1, 0, 1 };

    explicit ReportingLink(std::int64_t latest_ns = 0)
        : gr::block("link", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0))
    {
        message_port_register_in(key::probe);
        message_port_register_out(key::applied);
        message_port_register_out(key::report);
        set_msg_handler(key::probe, [this, latest_ns](const pmt::pmt_t& message) {
            Applied applied = { probe_from(message), Clock::host, 0, latest_ns };
            const std::lock_guard lock(d_mutex);
            applied.doubt = ++d_commands % 7 == 0;
            d_held = applied.doubt ? d_held : applied.probe.configuration;
            message_port_pub(key::applied, to_message(applied));
        });
    }

    Configuration report()
    {
        const std::lock_guard lock(d_mutex);
        double field = 10.0;
        for (std::size_t n = 0; n < best.size(); ++n) {
            field += d_held[n] == best[n] ? 1 : -1;
        }
        message_port_pub(key::report, pmt::from_double(field * field));
        return d_held;
    }

private:
    std::mutex d_mutex;
    Configuration d_held = Configuration(best.size());
    int d_commands = 0;
};

TEST(ReadingsBeamformer, EachRunAppliesTheBestThoughCommandsAreLost)
{
    ReadingsSettings readings;
    readings.window_s = 0.005;
    readings.silence_s = 120;
    BeamformerSettings settings;
    settings.stop_when_done = false;
    const auto former =
        readings_beamformer::make({ 8, 2, 60, "fit" }, readings, settings);
    const auto link = gnuradio::make_block_sptr<ReportingLink>();
    const top_block_sptr graph = make_top_block("reports");
    graph->msg_connect(former, key::probe, link, key::probe);
    graph->msg_connect(link, key::applied, former, key::applied);
    graph->msg_connect(link, key::report, former, key::report);
    const auto report_until = [&](std::uint64_t probes) {
        Status status;
        while (!status.done && status.error.empty() && status.measured < probes) {
            link->report();
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            status = former->status();
        }
        return status;
    };
    EXPECT_EQ(former->settings().lookahead, 0U);
    graph->start();
    report_until(10);
    for (const std::uint64_t run : { 1, 2 }) {
        former->restart();
        const Status status = report_until(UINT64_MAX);
        EXPECT_EQ(status.error, "");
        EXPECT_EQ(status.run, run);
        EXPECT_EQ(status.measured, 60U);
        EXPECT_GT(status.spent, 70U);
        EXPECT_EQ(link->report(), ReportingLink::best);
    }
    graph->stop();
    graph->wait();
}

TEST(ReadingsBeamformer, FailsOnASinkThatReportsOnTheCalendarsClock)
{
    const auto former = readings_beamformer::make({ 8, 2, 60, "fit" }, {});
    const auto link =
        gnuradio::make_block_sptr<ReportingLink>(host_now_ns() + to_ns(1.7e9));
    const top_block_sptr graph = make_top_block("calendar");
    graph->msg_connect(former, key::probe, link, key::probe);
    graph->msg_connect(link, key::applied, former, key::applied);
    graph->run();
    EXPECT_NE(former->status().error.find("CLOCK_MONOTONIC"), std::string::npos);
}

} // namespace
} // namespace gr::irs
