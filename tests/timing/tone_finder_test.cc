// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "support/expect.h"
#include "timing/tone_finder.h"

#include <rapidcheck/gtest.h>

namespace gr::irs {
namespace {

constexpr double air_rate_hz = 200e3;
constexpr int filter_length = 50;
constexpr double bandwidth_hz = air_rate_hz / filter_length;
constexpr double expected_hz = 20e3;

//! A receiver whose tone is steady until probing begins, and then steps every 7.5 ms.
struct Air {
    double tone_hz = expected_hz;
    double amplitude = 1.0;
    double noise = 0.5; //!< amplitude
    double dc = 0.0;
    double spur_hz = 0.0;
    double spur = 0.0;
    double drift_hz_per_s = 0.0;
    double surface = 0.0; //!< amplitude of its random sum, while it is probed
    std::uint64_t seed = 1;
    double image = 0.0; //!< the amplitude of the tone's IQ image, over its own

    std::uint64_t count = 0;
    double turns = 0.0;

    const Tone& send(ToneFinder& finder, double seconds, std::size_t piece = 1000)
    {
        std::vector<ToneFinder::Sample> samples(seconds * air_rate_hz);
        Random random(seed, Purpose::noise, count);
        for (auto& sample : samples) {
            const auto field =
                amplitude +
                surface * Random(seed, Purpose::probes, count / 1500).gaussian();
            const std::complex<double> wave = field * std::polar(1.0, 2 * pi * turns);
            sample = wave + image * std::conj(wave) + dc +
                     std::polar(spur, 2 * pi * spur_hz / air_rate_hz * count++) +
                     noise * random.gaussian();
            tone_hz += drift_hz_per_s / air_rate_hz;
            turns += tone_hz / air_rate_hz;
        }
        for (std::size_t at = 0; at < samples.size(); at += piece) {
            finder.feed(&samples[at], std::min(piece, samples.size() - at));
        }
        return finder.tone();
    }
};

ToneFinder make_finder(double range_hz = 100e3)
{
    return { air_rate_hz, filter_length, expected_hz, range_hz };
}

RC_GTEST_PROP(tone_finder, finds_a_tone_anywhere_beside_stronger_dc, (std::uint64_t seed))
{
    Random random(seed, Purpose::trial);
    Air air;
    air.seed = seed;
    air.tone_hz = (2.5e3 + 75e3 * random.uniform()) * (random.below(2) == 0 ? 1 : -1);
    air.dc = 30;
    air.noise = 3 * random.uniform();
    ToneFinder finder = make_finder();
    const Tone tone = air.send(finder, 0.13);
    RC_ASSERT(tone.sure);
    RC_ASSERT(std::abs(tone.found_hz.value() - air.tone_hz) < bandwidth_hz / 40);
    RC_ASSERT(std::abs(tone.tuned_hz - air.tone_hz) < bandwidth_hz / 12);
}

TEST(tone_finder, leaves_a_stronger_spur_for_the_line_that_the_surface_moves)
{
    // One spur is even where the tone should be.
    for (const double spur_hz : { expected_hz, 45e3, -30e3 }) {
        for (const double surface : { 0.15, 1.0 }) {
            Air air = { 31e3 };
            air.spur_hz = spur_hz;
            air.spur = 10;
            ToneFinder finder = make_finder();
            const Tone before = air.send(finder, 0.3);
            EXPECT_FALSE(before.sure);
            air.surface = surface;
            const Tone after = air.send(finder, 0.3);
            EXPECT_TRUE(after.sure);
            EXPECT_NEAR(after.tuned_hz, 31e3, 100) << spur_hz << " " << surface;
            EXPECT_GT(after.moves, before.moves);
        }
    }
}

TEST(tone_finder, leaves_an_iq_image_that_lies_where_the_tone_should_be)
{
    Air air = { -expected_hz };
    air.noise = 0.05;
    air.image = 0.1;
    ToneFinder finder = make_finder();
    EXPECT_FALSE(air.send(finder, 0.3).sure);
    air.surface = 1.0;
    const Tone tone = air.send(finder, 0.15);
    EXPECT_TRUE(tone.sure);
    EXPECT_NEAR(tone.tuned_hz, -expected_hz, 100);
}

TEST(tone_finder, keeps_the_tone_when_the_probes_stop_moving_it)
{
    Air air = { 31e3 };
    air.spur_hz = expected_hz;
    air.spur = 10;
    air.surface = 1;
    ToneFinder finder = make_finder();
    const Tone probed = air.send(finder, 1.0);
    air.surface = 0;
    air.send(finder, 1.5);
    air.amplitude = 0;
    const Tone blocked = air.send(finder, 2.0);
    EXPECT_EQ(blocked.moves, probed.moves);
    EXPECT_NEAR(blocked.tuned_hz, 31e3, 200);
}

TEST(tone_finder, follows_a_drifting_tone_without_calling_it_another)
{
    Air air = { 28e3 };
    air.drift_hz_per_s = 2000;
    air.surface = 0.7;
    ToneFinder finder = make_finder();
    const std::uint64_t moves = air.send(finder, 0.2).moves;
    for (int i = 0; i < 30; ++i) {
        const Tone tone = air.send(finder, 0.1);
        EXPECT_NEAR(tone.tuned_hz, air.tone_hz, bandwidth_hz / 10);
        EXPECT_EQ(tone.moves, moves);
    }
}

TEST(tone_finder, leaves_the_meter_alone_if_the_tone_is_where_it_should_be)
{
    Air air = { expected_hz + 60 };
    air.surface = 1;
    ToneFinder finder = make_finder();
    const Tone tone = air.send(finder, 1.0);
    EXPECT_EQ(tone.tuned_hz, expected_hz);
    EXPECT_NEAR(tone.found_hz.value(), air.tone_hz, 60);
}

TEST(tone_finder, finds_nothing_in_noise_dc_silence_or_beyond_its_range)
{
    for (const auto& [amplitude, noise, dc] : { std::tuple(0.0, 1.0, 0.0),
                                                std::tuple(0.0, 1.0, 100.0),
                                                std::tuple(0.0, 0.0, 0.0),
                                                std::tuple(0.0, double(NAN), 0.0),
                                                std::tuple(1.0, 0.5, 0.0) }) {
        Air air = { 60e3, amplitude, noise, dc };
        ToneFinder finder = make_finder(30e3);
        const Tone tone = air.send(finder, 2.0);
        EXPECT_FALSE(tone.found_hz) << *tone.found_hz;
        EXPECT_EQ(tone.tuned_hz, expected_hz);
    }
}

TEST(tone_finder, does_not_depend_on_the_pieces)
{
    Air air = { 33e3 };
    Air same = air;
    ToneFinder whole = make_finder();
    ToneFinder pieces = make_finder();
    EXPECT_EQ(air.send(whole, 0.3, 1 << 20).found_hz.value(),
              same.send(pieces, 0.3, 7).found_hz.value());
}

TEST(tone_finder, names_a_bad_range) { EXPECT_REFUSED(make_finder(-1), "tone search"); }

} // namespace
} // namespace gr::irs
