// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/bench.h"

#include "base/checks.h"
#include "base/units.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! A moving scene is traced again this often. A walker goes some millimetres in it.
constexpr double refresh_s = 4e-3;

} // namespace

Bench::Bench(Surface surface, Air air, const Settings& settings)
    : d_surface(std::move(surface)),
      d_air(std::move(air)),
      d_settings(settings),
      d_noise(settings.seed, Purpose::noise),
      d_previous(d_surface.elements()),
      d_current(d_previous)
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
    refresh();
    if (!std::isfinite(std::norm(d_after))) {
        refuse("a channel coefficient is NaN or infinite");
    }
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
    d_before = std::exchange(d_after, field(d_air.channel(), d_surface, d_current));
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

void Bench::transmit(const std::complex<float>* in,
                     std::complex<float>* out,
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
            d_noise = Random(d_settings.seed, Purpose::noise, d_sequence);
        }
        Complex gain = d_now < d_switch ? d_before : d_after;
        if (d_now >= d_switch && d_now < settled) {
            gain = d_before +
                   (d_after - d_before) *
                       (static_cast<double>(d_now - d_switch) / (settled - d_switch));
        }
        out[i] = std::complex<float>(gain * Complex(in[i]) +
                                     noise_amplitude * d_noise.gaussian());
    }
}

double Bench::power_of(const Configuration& configuration) const
{
    d_surface.check(configuration);
    return std::norm(field(d_air.channel(), d_surface, configuration));
}

double Bench::optimum_power() const
{
    return power_of(optimum(d_air.channel(), d_surface));
}

void Bench::move_receiver(const Scene::Point& position_m)
{
    d_air.move_receiver(position_m);
    refresh();
}

void Bench::refresh()
{
    d_air.advance_to(to_seconds(now_ns()));
    d_before = field(d_air.channel(), d_surface, d_previous);
    d_after = field(d_air.channel(), d_surface, d_current);
    d_next_refresh = d_now + samples_in(refresh_s);
}

} // namespace gr::irs
