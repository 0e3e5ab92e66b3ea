// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/bench.h"

#include "base/checks.h"
#include "base/units.h"
#include "timing/comb.h"

#include <algorithm>
#include <utility>

namespace gr::irs {
namespace {

//! A moving scene is traced again this often. A walker goes some millimetres in it.
constexpr double refresh_s = 4e-3;
//! As a live run's shortest warm-up, in which bursts are noticed.
constexpr double least_idle_s = 0.25;

} // namespace

Bench::Bench(Surface surface, Air air, const Settings& settings)
    : d_surface(std::move(surface)),
      d_air(std::move(air)),
      d_settings(settings),
      d_own(settings.packet_share,
            settings.rate_hz,
            Random(settings.seed, Purpose::guess, 1)),
      d_other(settings.neighbour_share,
              settings.rate_hz,
              Random(settings.seed, Purpose::guess, 2)),
      d_previous(d_surface.elements()),
      d_current(d_previous),
      d_inputs(listeners().bands)
{
    in_range("the sample rate in Hz", settings.rate_hz, 1, 2e8);
    in_range("the noise power", settings.noise_power, 0, 1e30);
    in_range("the switching delay in s", settings.delay_s, 0, 600);
    in_range("the settling time in s", settings.settle_s, 0, 600);
    if (d_air.channel().paths.size() != static_cast<std::size_t>(d_surface.elements())) {
        refuse("{} channel coefficients, expected {}: the direct path and one for each "
               "element",
               d_air.channel().paths.size() + 1,
               d_surface.elements() + 1);
    }
    const int bands = listeners().bands;
    for (int tap = 0; tap < bands; ++tap) {
        for (int band = 0; band < bands; ++band) {
            d_turns.push_back(
                std::polar(1.0 / bands, 2 * pi * comb_tone(band, bands) * tap));
        }
    }
    if (!settings.preamble.empty() && settings.packet_share == 0) {
        refuse("a preamble is given, but the share of the time for packets is 0");
    }
    const bool bursts = settings.packet_share + settings.neighbour_share > 0;
    d_until = samples_in(std::max(in_range("the idle time in s", settings.idle_s, 0, 600),
                                  bursts ? least_idle_s : 0.0));
    draw_neighbour();
    seed_noise(0);
    refresh();
    for (const Complex tap : d_after) {
        if (!std::isfinite(std::norm(tap))) {
            refuse("a channel coefficient is NaN or infinite");
        }
    }
}

// Each path has √2 times the amplitude of ours, and a phase of its own.
void Bench::draw_neighbour()
{
    Random random(d_settings.seed, Purpose::guess, 3);
    const auto turn = [&](Complex& path) {
        path *= std::polar(std::sqrt(2.0), 2 * pi * random.uniform());
    };
    for (int i = 0; d_settings.neighbour_share > 0 && i < listeners().receivers; ++i) {
        Channel& channel = d_neighbour.emplace_back(
            d_air.channels()[static_cast<std::size_t>(i) * listeners().bands]);
        turn(channel.direct);
        std::for_each(channel.paths.begin(), channel.paths.end(), turn);
    }
    d_neighbour_before = d_neighbour_after = neighbour_fields(d_current);
}

std::vector<Complex> Bench::neighbour_fields(const Configuration& configuration) const
{
    std::vector<Complex> fields;
    fields.reserve(d_neighbour.size());
    for (const Channel& channel : d_neighbour) {
        fields.push_back(field(channel, d_surface, configuration));
    }
    return fields;
}

void Bench::seed_noise(std::uint64_t index)
{
    d_noise = { Random(d_settings.seed, Purpose::noise, index) };
    for (int receiver = 1; receiver < listeners().receivers; ++receiver) {
        const std::uint64_t seed =
            Random(d_settings.seed, Purpose::trial, receiver).bits();
        d_noise.emplace_back(seed, Purpose::noise, index);
    }
}

// The inverse DFT of the bands' fields.
std::vector<Complex> Bench::taps_of(const Configuration& configuration) const
{
    const std::size_t bands = listeners().bands;
    const std::vector<Complex> gains = d_air.fields(d_surface, configuration);
    std::vector<Complex> taps(gains.size());
    for (std::size_t i = 0; i < taps.size(); ++i) {
        for (std::size_t tap = 0; tap < bands; ++tap) {
            taps[i - i % bands + tap] += gains[i] * d_turns[tap * bands + i % bands];
        }
    }
    return taps;
}

std::int64_t Bench::time_of(std::uint64_t sample) const
{
    return std::llround(static_cast<double>(sample) * (1e9 / d_settings.rate_hz));
}

std::uint64_t Bench::samples_in(double seconds) const
{
    return std::llround(std::ceil(seconds * d_settings.rate_hz - 1e-6));
}

Applied Bench::apply(Probe probe)
{
    d_previous = std::exchange(d_current, probe.configuration);
    d_before = std::exchange(d_after, taps_of(d_current));
    d_neighbour_before = std::exchange(d_neighbour_after, neighbour_fields(d_current));
    d_sequence = probe.kind == Kind::probe || !probe.planned() ? probe.sequence
                 : probe.withdraws ? (2 * probe.run + static_cast<int>(probe.kind)) << 40
                                   : d_sequence + 1;
    d_switch = d_now + samples_in(d_settings.delay_s);
    d_until = d_switch + std::max<std::uint64_t>(samples_in(probe.hold_s), 1);
    return { std::move(probe),
             Clock::simulation,
             time_of(d_switch),
             time_of(d_switch),
             time_of(d_until) };
}

void Bench::transmit(const Sample* in,
                     const std::vector<Sample*>& outs,
                     std::size_t count)
{
    const std::uint64_t settled = d_switch + samples_in(d_settings.settle_s);
    const double noise_amplitude = std::sqrt(d_settings.noise_power);
    for (std::size_t i = 0; i < count; ++i, ++d_now) {
        if (d_air.moves() && d_now >= d_next_refresh) {
            refresh();
        }
        // Each probe has noise of its own, so the time between probes changes no result.
        if (d_now == d_switch && d_sequence > 0) {
            seed_noise(d_sequence);
        }
        std::copy_backward(d_inputs.begin(), d_inputs.end() - 1, d_inputs.end());
        d_inputs[0] =
            d_settings.packet_share > 0 ? d_own.send(in[i], d_settings.preamble) : in[i];
        const Complex other = d_neighbour.empty() ? 0.0 : d_other.send_noise();
        const bool settling = d_now >= d_switch && d_now < settled;
        const double share =
            settling ? static_cast<double>(d_now - d_switch) / (settled - d_switch) : 0.0;
        const Complex* from = d_now < settled ? d_before.data() : d_after.data();
        const Complex* to = d_after.data();
        for (std::size_t receiver = 0; receiver < outs.size(); ++receiver) {
            Complex sum = 0.0;
            for (const Complex input : d_inputs) {
                sum += (*from + (*to - *from) * share) * input;
                ++from;
                ++to;
            }
            if (!d_neighbour.empty()) {
                sum += other * (d_now < settled ? d_neighbour_before
                                                : d_neighbour_after)[receiver];
            }
            outs[receiver][i] =
                Sample(sum + noise_amplitude * d_noise[receiver].gaussian());
        }
    }
}

std::vector<double> Bench::powers_of(const Configuration& configuration) const
{
    d_surface.check(configuration);
    std::vector<double> powers;
    for (const Complex gain : d_air.fields(d_surface, configuration)) {
        powers.push_back(std::norm(gain));
    }
    return powers;
}

double Bench::optimum_power() const
{
    const auto first = [](const std::vector<Complex>& fields) {
        return std::norm(fields[0]);
    };
    return powers_of(d_air.couples() ? d_air.best_found(d_surface, first)
                                     : optimum(d_air.channel(), d_surface))[0];
}

void Bench::move_receiver(const Scene::Point& position_m)
{
    d_air.move_receiver(position_m);
    refresh();
}

void Bench::refresh()
{
    d_air.advance_to(to_seconds(now_ns()));
    d_before = taps_of(d_previous);
    d_after = taps_of(d_current);
    d_next_refresh = d_now + samples_in(refresh_s);
}

} // namespace gr::irs
