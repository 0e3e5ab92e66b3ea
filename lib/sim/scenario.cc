// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/scenario.h"

#include "base/checks.h"
#include "base/random.h"
#include "base/units.h"

namespace gr::irs {
namespace {

constexpr double rounded_light_speed_m_per_s =
    3e8; // as rounded in the reference scenario

//! Amplitude lost between two places.
double loss(const char* name,
            const std::array<double, 3>& a,
            const std::array<double, 3>& b,
            double exponent)
{
    const double distance_m = std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    return std::pow(in_range(name, distance_m, 1e-3, 1e9),
                    in_range("a path loss exponent", exponent, 0, 10) / 2);
}

} // namespace

Channel draw_channel(const Scenario& scenario, int elements, std::uint64_t seed)
{
    const Scenario& s = scenario;
    in_range("the number of elements", elements, 1, max_elements);
    const double wavelength_m =
        rounded_light_speed_m_per_s /
        in_range("the frequency in Hz", s.frequency_hz, 1e3, 1e15);
    const double over_noise = std::sqrt(
        from_db(in_range("the transmit power in dBm", s.transmit_dbm, -200, 200) -
                in_range("the noise power in dBm", s.noise_dbm, -250, 200)));
    const double aperture = wavelength_m / (4 * pi);
    const double direct =
        aperture / loss("the distance from transmitter to receiver in m",
                        s.transmitter_m,
                        s.receiver_m,
                        s.direct_exponent);
    const double reflected = aperture * aperture * std::sqrt(pi) /
                             loss("the distance from transmitter to surface in m",
                                  s.transmitter_m,
                                  s.surface_m,
                                  s.hop_exponent) /
                             loss("the distance from surface to receiver in m",
                                  s.surface_m,
                                  s.receiver_m,
                                  s.hop_exponent);

    Random random(seed, Purpose::fading);
    Channel channel;
    channel.direct = (s.direct ? over_noise * direct : 0.0) * random.gaussian();
    for (int n = 0; n < elements; ++n) {
        channel.paths.push_back(over_noise * reflected * random.gaussian());
    }
    return channel;
}

} // namespace gr::irs
