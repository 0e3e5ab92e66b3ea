// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/expect.h"
#include "timing/packet_bench.h"

#include <gmock/gmock.h>

namespace gr::irs {
namespace {

using testing::HasSubstr;

template <typename Change>
PacketOutcome packet_run(std::uint64_t seed, const Change& change)
{
    PacketBenchSettings settings;
    change(settings);
    return PacketBench(settings, seed).run();
}

// The least that counts is 100 samples, whose mean scatters by 0.43 dB. So 1.5 dB is over
// three standard deviations, and a window of silence would be some 10 dB low.
TEST(packets, only_the_time_on_the_air_counts_and_the_delay_is_found)
{
    std::uint64_t seed = 0;
    for (const double share : { 0.1, 0.3, 0.9, 0.99 }) {
        for (const double latency_s : { 1e-3, 0.2 }) {
            const PacketOutcome outcome = packet_run(++seed, [&](auto& bench) {
                bench.share = share;
                bench.latency_s = latency_s;
            });
            SCOPED_TRACE(seed);
            ASSERT_EQ(outcome.errors_db.size(), 150) << outcome.fault;
            EXPECT_LT(outcome.share_beyond(1.5), 0.02);
            EXPECT_NEAR(outcome.reception.delay_s.value_or(1), latency_s, 1.5e-3);
            EXPECT_EQ(outcome.reception.diagnosis, "");
        }
    }
}

TEST(packets, their_share_and_rate_are_reported)
{
    const ReceptionReport found =
        packet_run(1, [](auto& bench) { bench.snr_db = 30; }).reception;
    // Of about 90 packets, so each figure scatters by a tenth.
    EXPECT_NEAR(found.packet_share.value_or(0), 0.3, 0.09);
    EXPECT_NEAR(found.packets_per_s.value_or(0), 120, 36);
}

TEST(packets, a_steady_signal_pays_nothing_even_if_probes_take_it_down_to_the_noise)
{
    for (std::uint64_t seed = 1; seed <= 6; ++seed) {
        const PacketOutcome outcome = packet_run(seed, [&](auto& bench) {
            bench.share = 1;
            bench.snr_db = seed % 2 == 0 ? 0 : 20;
            bench.dark_every = seed / 2;
        });
        EXPECT_EQ(outcome.sent, 150);
        EXPECT_FALSE(outcome.reception.packet_share);
        EXPECT_EQ(outcome.share_beyond(1.0), 0);
    }
}

TEST(packets, a_probe_whose_packets_vanish_reads_as_the_noise)
{
    for (const bool marked : { false, true }) {
        const PacketOutcome outcome = packet_run(1, [&](auto& bench) {
            bench.dark_every = 5;
            bench.marked = marked;
        });
        ASSERT_EQ(outcome.errors_db.size(), 150) << outcome.fault;
        EXPECT_LT(outcome.share_beyond(2.0), 0.02);
    }
}

TEST(packets, marks_keep_a_neighbour_out_and_without_them_it_is_named)
{
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const auto beside = [&](bool marked) {
            return packet_run(seed, [&](auto& bench) {
                bench.neighbour = 0.2;
                bench.marked = marked;
                bench.probes = 300;
            });
        };
        const PacketOutcome marked = beside(true);
        // A neighbour that starts within a reading or two of ours cannot be seen.
        EXPECT_LT(marked.share_beyond(2.5), 0.03);
        EXPECT_EQ(marked.reception.timing, "measured");
        EXPECT_EQ(marked.reception.diagnosis, "");
        const PacketOutcome unmarked = beside(false);
        EXPECT_GT(unmarked.share_beyond(2.5), 0.2);
        EXPECT_EQ(unmarked.reception.diagnosis, "neighbour");
        EXPECT_THAT(unmarked.reception.advice, HasSubstr("--preamble"));
    }
}

TEST(packets, beside_a_neighbour_the_delay_is_found_within_some_hundred_probes)
{
    SKIP_IF_SLOWED();
    double sum_s = 0.0;
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        const PacketOutcome outcome = packet_run(seed, [](auto& bench) {
            bench.neighbour = 0.2;
            bench.marked = true;
            bench.probes = 250;
        });
        EXPECT_NEAR(outcome.reception.delay_s.value_or(1), 1e-3, 2e-3);
        EXPECT_LT(outcome.first_s - PacketBench::warmup_s, 2.5) << seed;
        sum_s += outcome.first_s - PacketBench::warmup_s;
    }
    EXPECT_LT(sum_s / 8, 1.5);
}

// A neighbour that is far weaker starts unseen under one of ours, and outlasts it.
TEST(packets, what_follows_ours_is_not_taken_for_it)
{
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const PacketOutcome outcome = packet_run(seed, [](auto& bench) {
            bench.snr_db = 30;
            bench.neighbour = 0.3;
            bench.neighbour_db = -12;
            bench.marked = true;
            bench.probes = 300;
        });
        ASSERT_EQ(outcome.errors_db.size(), 300) << outcome.fault;
        // Chance keeps one probe in a thousand or two from meeting any packet.
        EXPECT_LE(std::count_if(outcome.errors_db.begin(),
                                outcome.errors_db.end(),
                                [](double error_db) { return error_db < -3; }),
                  1);
    }
}

TEST(packets, a_weaker_header_is_no_step_and_a_marked_packet_is_measured_after_it)
{
    for (const bool marked : { false, true }) {
        const PacketOutcome outcome = packet_run(1, [&](auto& bench) {
            bench.snr_db = 25;
            bench.header_s = 0.3e-3;
            bench.marked = marked;
        });
        ASSERT_EQ(outcome.errors_db.size(), 150) << outcome.fault;
        EXPECT_LT(outcome.share_beyond(2.0), 0.05) << marked;
        EXPECT_NEAR(outcome.reception.delay_s.value_or(1), 1e-3, 1.5e-3);
    }
}

TEST(packets, a_link_that_starts_after_the_warm_up_is_noticed)
{
    const PacketOutcome outcome =
        packet_run(1, [](auto& bench) { bench.starts_s = 0.3; });
    EXPECT_LT(outcome.share_beyond(1.5), 0.02);
    EXPECT_EQ(outcome.reception.timing, "measured");
}

TEST(packets, a_neighbours_bursts_on_a_steady_signal_are_not_taken_for_ours)
{
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        const PacketOutcome outcome = packet_run(seed, [](auto& bench) {
            bench.share = 1;
            bench.snr_db = 20;
            bench.neighbour = 0.1;
        });
        EXPECT_FALSE(outcome.reception.packet_share) << seed;
        // They look like packets until probes have moved the level between them. Until
        // then a probe that is as weak as the warm-up's is sent again, up to six times.
        EXPECT_LE(outcome.sent, 156);
    }
}

TEST(packets, their_edges_are_not_taken_for_a_dead_surfaces_steps)
{
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        const PacketOutcome outcome = packet_run(seed, [&](auto& bench) {
            bench.dead = true;
            bench.neighbour = seed % 2 == 0 ? 0.2 : 0.0;
        });
        EXPECT_EQ(outcome.reception.timing, "assumed");
    }
}

TEST(packets, automatic_gain_is_named_whether_fast_or_slow)
{
    for (const double gain_s : { 2e-3, 30e-3 }) {
        EXPECT_EQ(packet_run(1, [&](auto& bench) { bench.gain_s = gain_s; })
                      .reception.diagnosis,
                  "automatic gain");
    }
}

TEST(packets, rare_ones_are_named)
{
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const PacketOutcome outcome =
            packet_run(seed, [](auto& bench) { bench.share = 0.01; });
        EXPECT_EQ(outcome.reception.diagnosis, "rare packets") << outcome.fault;
    }
}

TEST(packets, a_link_that_stops_ends_the_run)
{
    const PacketOutcome outcome = packet_run(1, [](auto& bench) { bench.stops_s = 1.5; });
    EXPECT_THAT(outcome.fault, HasSubstr("they have stopped"));
}

TEST(packets, a_gate_counts_whole_readings_between_its_marks)
{
    using What = PacketMark::What;
    Packets packets(10, 5e-5, 1000);
    packets.mark({ What::opens, 3.5 });
    packets.mark({ What::closes, 9.5 });
    packets.mark({ What::opens, 18 });
    const std::vector<float> readings(30, 1.0F);
    packets.add(readings.data(), readings.size());
    std::vector<std::uint64_t> edges;
    for (const ReadingRange& part : packets.alone({ 2, 25 })) {
        edges.insert(edges.end(), { part.first, part.end });
    }
    EXPECT_THAT(edges, testing::ElementsAre(4, 9, 18, 25));
}

TEST(level_trace, finds_the_edges_however_the_readings_are_cut_into_pieces)
{
    Random random(1, Purpose::noise);
    std::vector<float> readings;
    for (const auto& [count, power] :
         { std::pair(700, 1.0), { 9, 30.0 }, { 40, 0.0 }, { 90, 5.0 } }) {
        for (int i = 0; i < count; ++i) {
            readings.push_back(power * (1 + 0.1 * random.gaussian().real()));
        }
    }
    readings[300] = NAN;
    for (const std::size_t piece : { 1, 7, 1000 }) {
        LevelTrace trace(100, 1000);
        for (std::size_t at = 0; at < readings.size(); at += piece) {
            trace.add(&readings[at], std::min(piece, readings.size() - at));
        }
        std::vector<std::uint64_t> ends;
        for (const Level& level : trace.all()) {
            ends.push_back(level.end);
        }
        EXPECT_THAT(ends, testing::ElementsAre(700, 709, 749, 839));
        EXPECT_NEAR(trace.all()[0].mean, 1, 0.01);
    }
}

} // namespace
} // namespace gr::irs
