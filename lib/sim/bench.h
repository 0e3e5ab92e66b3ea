// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "sim/air.h"
#include "sim/traffic.h"
#include "surface/probe.h"

namespace gr::irs {

//! A surface, channels and receivers, sample by sample. Its clock is the sample count.
//! With bands, a receiver's channel is a filter with each band's gain at its comb tone.
class Bench
{
public:
    struct Settings {
        double rate_hz;
        double noise_power;
        double delay_s;  //!< from a command to the switch
        double settle_s; //!< from the switch until the field has reached its new value
        std::uint64_t seed;
        double packet_share = 0.0; //!< 0: the input is sent as it comes
        std::vector<std::complex<float>> preamble = {};
        double neighbour_share = 0.0;
        double idle_s = 0.0; //!< before the first probe
    };

    Bench(Surface surface, Air air, const Settings& settings);

    //! Commands the probe now. The previous one must have been held to its end.
    Applied apply(Probe probe);

    //! Samples left until the probe has been held for as long as it asked.
    std::uint64_t remaining() const { return d_until > d_now ? d_until - d_now : 0; }

    using Sample = std::complex<float>;
    //! There is an output for each receiver.
    void transmit(const Sample* in, const std::vector<Sample*>& outs, std::size_t count);

    const Surface& surface() const { return d_surface; }
    std::int64_t now_ns() const { return time_of(d_now); }
    const Listeners& listeners() const { return d_air.listeners(); }
    //! Each received signal power for a transmitted power of 1.
    std::vector<double> powers_of(const Configuration& configuration) const;
    //! The most that the first can be.
    double optimum_power() const;

    void move_receiver(const Scene::Point& position_m);

private:
    //! Brings the fields up to date with a channel that has changed.
    void refresh();
    std::vector<Complex> taps_of(const Configuration& configuration) const;
    void draw_neighbour();
    std::vector<Complex> neighbour_fields(const Configuration& configuration) const;
    void seed_noise(std::uint64_t index);
    std::int64_t time_of(std::uint64_t sample) const;
    std::uint64_t samples_in(double seconds) const;

    Surface d_surface;
    Air d_air;
    Settings d_settings;
    Traffic d_own;
    Traffic d_other;
    std::vector<Channel> d_neighbour; //!< to each receiver; none without a neighbour
    std::vector<Complex> d_neighbour_before;
    std::vector<Complex> d_neighbour_after;
    std::vector<Random> d_noise; //!< of each receiver
    std::uint64_t d_sequence = 0;
    std::uint64_t d_now = 0;
    std::uint64_t d_switch = 0;
    std::uint64_t d_until = 0;
    std::uint64_t d_next_refresh = 0;
    Configuration d_previous;
    Configuration d_current;
    // The filters' taps, by receiver.
    std::vector<Complex> d_before;
    std::vector<Complex> d_after;
    std::vector<Complex> d_turns;  //!< of each band's tone, by tap and then band
    std::vector<Complex> d_inputs; //!< the latest first
};

} // namespace gr::irs
