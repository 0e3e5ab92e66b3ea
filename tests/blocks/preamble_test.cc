// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "blocks/preamble_kernel.h"
#include "support/expect.h"

#include <gmock/gmock.h>

namespace gr::irs {
namespace {

using Signal = std::vector<std::complex<float>>;

//! Noise of power 1, as a moving mean of `smoothed` samples.
Signal noise_signal(std::size_t count, std::uint64_t seed, std::size_t smoothed = 1)
{
    Random random(seed, Purpose::noise);
    Signal samples(count + smoothed);
    for (std::size_t i = 0; i < count; ++i) {
        const std::complex<float> value(random.gaussian() / std::sqrt(smoothed));
        for (std::size_t j = 0; j < smoothed; ++j) {
            samples[i + j] += value;
        }
    }
    samples.resize(count);
    return samples;
}

std::vector<std::uint64_t>
preambles_in(const Signal& stream, const Signal& preamble, std::size_t piece)
{
    PreambleKernel kernel(preamble);
    std::deque<std::uint64_t> starts;
    for (std::size_t at = 0; at < stream.size(); at += piece) {
        kernel.feed(&stream[at], std::min(piece, stream.size() - at), starts);
    }
    return { starts.begin(), starts.end() };
}

TEST(preamble, is_found_at_any_offset_and_power_however_the_stream_is_cut)
{
    Signal halves = noise_signal(80, 3);
    halves.resize(160);
    std::copy_n(halves.begin(), 80, halves.begin() + 80);
    for (const Signal& preamble :
         { noise_signal(64, 1), noise_signal(512, 2, 4), halves }) {
        Signal stream = noise_signal(20'000, 4);
        Random random(5, Purpose::trial);
        std::vector<std::uint64_t> starts;
        for (std::size_t start = 0; start < 18'000; start += 1100 + random.below(500)) {
            const double turn = random.uniform() - 0.5;
            const double amplitude = std::sqrt(from_db(6 + 40 * random.uniform()));
            for (std::size_t i = 0; i < preamble.size(); ++i) {
                stream[start + i] +=
                    preamble[i] *
                    std::complex<float>(std::polar(amplitude, 2 * pi * turn * i));
            }
            starts.push_back(start);
        }
        for (const std::size_t piece : { 37, 1025, 20'000 }) {
            EXPECT_EQ(preambles_in(stream, preamble, piece), starts) << preamble.size();
        }
    }
}

TEST(preamble, is_not_found_in_noise_a_tone_silence_or_another_links_packets)
{
    Signal stream = noise_signal(300'000, 2);
    const Signal other = noise_signal(64, 3);
    for (std::size_t i = 0; i < 100'000; ++i) {
        stream[i] = i < 20'000 ? 0.0F
                    : i < 50'000
                        ? stream[i] + std::polar(30.0F, 0.3F * i)
                        : stream[i] + (i % 500 < 64 ? 100.0F * other[i % 500] : 0.0F);
    }
    stream[200'000] = NAN;
    EXPECT_THAT(preambles_in(stream, noise_signal(64, 1), 4096), testing::IsEmpty());
}

TEST(preamble, that_cannot_serve_is_refused)
{
    EXPECT_REFUSED(check_preamble(noise_signal(8, 1)), "length");
    EXPECT_REFUSED(check_preamble(Signal(64)), "all zero");
    EXPECT_REFUSED(check_preamble(Signal(64, 1.0F)), "like a tone");
}

} // namespace
} // namespace gr::irs
