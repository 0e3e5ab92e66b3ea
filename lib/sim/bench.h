// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "sim/air.h"
#include "surface/probe.h"

namespace gr::irs {

//! A surface, a channel and a receiver, sample by sample. Its clock is the sample count.
class Bench
{
public:
    struct Settings {
        double rate_hz;
        double noise_power;
        double delay_s;  //!< from a command to the switch
        double settle_s; //!< from the switch until the field has reached its new value
        std::uint64_t seed;
    };

    Bench(Surface surface, Air air, const Settings& settings);

    //! Commands the probe now. The previous one must have been held to its end.
    Applied apply(Probe probe);

    //! Samples left until the probe has been held for as long as it asked.
    std::uint64_t remaining() const { return d_until > d_now ? d_until - d_now : 0; }

    void
    transmit(const std::complex<float>* in, std::complex<float>* out, std::size_t count);

    const Surface& surface() const { return d_surface; }
    std::int64_t now_ns() const { return time_of(d_now); }
    //! Received signal power for a transmitted power of 1.
    double power_of(const Configuration& configuration) const;
    double optimum_power() const;

    void move_receiver(const Scene::Point& position_m);

private:
    //! Brings the fields up to date with a channel that has changed.
    void refresh();
    std::int64_t time_of(std::uint64_t sample) const;
    std::uint64_t samples_in(double seconds) const;

    Surface d_surface;
    Air d_air;
    Settings d_settings;
    Random d_noise;
    std::uint64_t d_sequence = 0;
    std::uint64_t d_now = 0;
    std::uint64_t d_switch = 0;
    std::uint64_t d_until = 0;
    std::uint64_t d_next_refresh = 0;
    Configuration d_previous;
    Configuration d_current;
    Complex d_before;
    Complex d_after;
};

} // namespace gr::irs
