// SPDX-License-Identifier: GPL-3.0-or-later
// A signal that never pauses is measured exactly as if nobody looked for packets.

#include "base/format.h"
#include "base/random.h"
#include "base/units.h"
#include "support/expect.h"
#include "timing/reading_length.h"
#include "timing/timing_rule.h"


namespace gr::irs {
namespace {

enum class Waveform { tone, white, oversampled, tone_beside_dc, metered_tone };

//! A bench with a random signal, SNR, sample rate, window, clock and pace.
class SteadyBench
{
public:
    explicit SteadyBench(std::uint64_t seed)
        : d_random(seed, Purpose::trial),
          d_waveform(static_cast<Waveform>(seed % 5)),
          d_clock(seed % 2 == 0 ? Clock::simulation : Clock::host),
          d_timing{ between(5e4, 5e7), between(1e-4, 1e-2), between(1e-5, 1e-3) },
          d_length(reading_length(d_timing, {})),
          d_reading_s(d_length / d_timing.rate_hz),
          d_noise(seed % 11 == 0 ? 0.0 : between(0.01, 3)),
          d_dark_share(seed % 3 == 0 ? 0.4 : 0.0),
          d_bounds_s(d_clock == Clock::host ? between(1e-5, 3e-3) : 0.0),
          d_wire_s(d_clock == Clock::host ? between(1e-4, 1e-2) : 0.0),
          d_turn(std::polar(1.0, between(0.003, 3)))
    {
        d_timing.warmup_s = 0.0;
        d_timing.self_timing = seed % 7 == 0;
    }

    //! The first way in which a rule that looks for packets differs from one that is told
    //! not to; empty if there is none.
    std::string difference()
    {
        TimingRule looking(d_timing, d_length);
        TimingRule told(d_timing, d_length);
        told.tag_packet({ PacketMark::What::steady });
        looking.tell_also([&](const RuleEvent& event) { told.take(event); });
        looking.use_clock(d_clock);
        for (int measured = 0; measured < 120;) {
            const double now_s = (d_read + block) * d_reading_s;
            send_until(now_s + 1e-3, looking);
            deliver(looking);
            looking.arrived(to_ns(now_s + 1e-3));
            while (const auto verdict = told.next_verdict()) {
                const auto other = looking.next_verdict();
                if (!other || other->void_cause != verdict->void_cause ||
                    other->measurement.samples != verdict->measurement.samples ||
                    other->measurement.reception.value_or(ReceptionReport())
                        .packet_share) {
                    return fmt::format("the verdict after {} probes", measured);
                }
                measured += verdict->void_cause == nullptr ? 1 : 0;
            }
            if (looking.hold_s() != told.hold_s() || !looking.fault().empty()) {
                return fmt::format("the hold, or a fault: {}", looking.fault());
            }
        }
        return "";
    }

private:
    static constexpr int block = 16;
    struct Change {
        double time_s;
        std::complex<double> field;
    };

    double between(double low, double high)
    {
        return low * std::pow(high / low, d_random.uniform());
    }

    // As two panels do, the surface passes through another state within its bounds.
    void send_until(double now_s, TimingRule& rule)
    {
        if (!rule.ready()) {
            d_free_s = now_s;
        }
        while (d_free_s < now_s) {
            Applied applied = { {}, d_clock };
            applied.earliest_ns = to_ns(d_free_s);
            applied.latest_ns = to_ns(d_free_s + d_bounds_s);
            d_changes.push_back({ d_free_s, d_random.gaussian() });
            d_changes.push_back(
                { d_free_s + d_random.uniform() * (d_bounds_s + d_timing.settle_s),
                  d_random.uniform() < d_dark_share ? 0.0 : d_random.gaussian() });
            d_free_s += d_bounds_s + std::max(rule.hold_s(), d_wire_s);
            applied.until_ns = to_ns(d_free_s);
            rule.add_report(applied);
        }
    }

    std::complex<double> sample()
    {
        const bool tone =
            d_waveform != Waveform::white && d_waveform != Waveform::oversampled;
        const double kept = d_waveform == Waveform::oversampled ? 0.85 : 0.0;
        d_sent = tone ? d_sent * d_turn
                      : kept * d_sent + std::sqrt(1 - kept * kept) * d_random.gaussian();
        const double dc = d_waveform == Waveform::tone_beside_dc ? 1.0 : 0.0;
        return d_field * d_sent + dc + d_noise * d_random.gaussian();
    }

    // A long reading is drawn as a short one, which scatters more.
    void deliver(TimingRule& rule)
    {
        const int samples =
            d_waveform == Waveform::metered_tone ? 1 : std::min(d_length, 8);
        std::array<float, block> readings = {};
        for (float& reading : readings) {
            for (int i = 0; i < samples; ++i) {
                const double time_s = (d_read + (i + 0.5) / samples) * d_reading_s;
                for (; !d_changes.empty() && d_changes[0].time_s < time_s;
                     d_changes.pop_front()) {
                    d_field = d_changes[0].field;
                }
                reading += std::norm(sample()) / samples;
            }
            ++d_read;
        }
        rule.add_readings(readings.data(), readings.size());
    }

    Random d_random;
    Waveform d_waveform;
    Clock d_clock;
    Timing d_timing;
    int d_length;
    double d_reading_s;
    double d_noise; //!< the amplitude; a probe's field has about 1
    double d_dark_share;
    double d_bounds_s;
    double d_wire_s;
    std::complex<double> d_turn;
    std::complex<double> d_sent = 1.0;
    std::complex<double> d_field = 1.0;
    std::deque<Change> d_changes;
    std::uint64_t d_read = 0;
    double d_free_s = 0.0;
};

TEST(steady_signal, pays_nothing_for_packets_at_any_snr_rate_and_pace)
{
    SKIP_IF_SLOWED();
    for (std::uint64_t seed = 1; seed <= 300; ++seed) {
        EXPECT_EQ(SteadyBench(seed).difference(), "") << "seed " << seed;
    }
}

} // namespace
} // namespace gr::irs
