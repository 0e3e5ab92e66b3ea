// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "timing/symptoms.h"

#include <gtest/gtest.h>

namespace gr::irs {
namespace {

constexpr int samples_per_reading = 12;

//! A receiver at 200 kHz, sample by sample. A probe lasts 7 ms and its window 3.6.
struct Receiver {
    double surface = 0.0; //!< amplitude of its random sum; the direct path's is 1
    double snr_db = 10.0;
    double gain_time_s = 0.0; //!< of its automatic gain; 0: it has none
    bool clipped = false;
    std::string timing = "assumed";
    std::optional<Tone> tone = {};

    std::string diagnosis(std::uint64_t seed) const
    {
        Random random(seed, Purpose::noise);
        Symptoms symptoms(samples_per_reading);
        double gain = 1.0;
        for (int probe = 0; probe < 100; ++probe) {
            const auto field = 1.0 + surface * random.gaussian();
            std::vector<float> readings(116);
            for (std::size_t i = 0; i < readings.size() * samples_per_reading; ++i) {
                const double power =
                    gain * std::norm(field + from_db(-snr_db / 2) * random.gaussian());
                readings[i / samples_per_reading] += power / samples_per_reading;
                gain *= gain_time_s > 0 ? std::exp((1 - power) / 200e3 / gain_time_s) : 1;
            }
            symptoms.add_window({ readings.begin() + 30, readings.begin() + 90 },
                                clipped);
        }
        ReceptionReport reception;
        reception.timing = timing;
        symptoms.diagnose(reception, tone);
        EXPECT_EQ(reception.advice.empty(), reception.diagnosis.empty());
        return reception.diagnosis;
    }
};

void expect_diagnosis(const Receiver& receiver, const char* wanted)
{
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        EXPECT_EQ(receiver.diagnosis(seed), wanted)
            << receiver.snr_db << " dB, gain time " << receiver.gain_time_s;
    }
}

TEST(symptoms, finds_nothing_wrong_with_a_healthy_bench)
{
    for (const double snr_db : { -10, 5, 40 }) {
        expect_diagnosis({ 1.0, snr_db, 0, false, "measured" }, "");
    }
}

TEST(symptoms, blames_the_surface_only_if_the_signal_is_clear)
{
    expect_diagnosis({ 0.0, 5 }, "no steps");
    expect_diagnosis({ 0.0, 5, 0, false, "radio" }, "");
    expect_diagnosis({ 0.1, -15 }, "noise");
    expect_diagnosis({ 1.0, -40 }, "noise");
}

TEST(symptoms, sees_automatic_gain_whether_fast_or_slow)
{
    for (const double time_s : { 1e-4, 3e-4, 1e-3, 1e-2, 3e-2 }) {
        expect_diagnosis({ 0.5, 10, time_s }, "automatic gain");
    }
}

TEST(symptoms, names_clipping_and_a_missing_tone)
{
    expect_diagnosis({ 0.0, 30, 0, true }, "clipping");
    expect_diagnosis({ 0.0, -40, 0, false, "assumed", Tone{ 20e3 } }, "no tone");
    expect_diagnosis({ 0.0, 10, 0, false, "assumed", Tone{ 20e3, 21e3 } }, "no steps");
}

} // namespace
} // namespace gr::irs
