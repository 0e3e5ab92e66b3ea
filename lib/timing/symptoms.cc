// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/symptoms.h"

#include "base/format.h"


#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::irs {
namespace {

constexpr double least_windows = 16;
//! Standard deviations at which a symptom counts: a p-value of 3e-7.
constexpr double clear_deviations = 5;

} // namespace

void Symptoms::Moments::add(double x, double y)
{
    const double dx = x - mean_x;
    const double dy = y - mean_y;
    ++count;
    mean_x += dx / count;
    mean_y += dy / count;
    xx += dx * (x - mean_x);
    xy += dx * (y - mean_y);
    yy += dy * (y - mean_y);
}

void Symptoms::add_window(const std::vector<float>& readings, bool clipped)
{
    const std::size_t half = readings.size() / 2;
    if (half == 0) {
        return;
    }
    const double first = std::accumulate(&readings[0], &readings[half], 0.0) / half;
    const double second =
        std::accumulate(readings.end() - half, readings.end(), 0.0) / half;
    // From one reading to the next, so that a trend does not pass for noise.
    double variance = 0.0;
    for (std::size_t i = 1; i < readings.size(); ++i) {
        variance +=
            std::pow(readings[i] - readings[i - 1], 2) / 2 / (readings.size() - 1);
    }
    d_windows.add((first + second) / 2, second - first);
    d_reading_noise += variance;
    d_window_noise += variance / (2 * half);
    d_clipped += clipped ? 1 : 0;
}

//! Its standard deviation, over the mean power.
double Symptoms::noise_of_window() const
{
    return std::sqrt(d_window_noise / d_windows.count) / d_windows.mean_x;
}

// The power of a steady signal S in Gaussian noise N has the variance (S + N)² − S². A
// reading averages `length` such powers, or is one if it measures a tone.
double Symptoms::signal_share(bool tone) const
{
    const double square =
        d_windows.mean_x * d_windows.mean_x + d_windows.xx / d_windows.count;
    const double variance = d_reading_noise / d_windows.count * (tone ? 1 : d_length);
    return std::sqrt(std::max(0.0, 1 - variance / square));
}

// Slow automatic gain lets strong windows fall and weak ones rise. Noise does not: it
// leaves the sum and the difference of two halves uncorrelated.
bool Symptoms::levels_decay() const
{
    const auto& [count, mean_x, mean_y, xx, xy, yy] = d_windows;
    return xy < -0.03 * xx && xy < -clear_deviations * std::sqrt(xx * yy / count);
}

// Fast automatic gain flattens the noise too, so the windows differ by less than their
// readings' scatter accounts for.
bool Symptoms::levels_held() const
{
    const double ratio = d_windows.xx / d_window_noise;
    return ratio < 0.5 &&
           std::log(ratio) < -clear_deviations * std::sqrt(2 / d_windows.count);
}

void Symptoms::diagnose(ReceptionReport& reception,
                        const std::optional<Tone>& tone,
                        bool packets) const
{
    const auto conclude = [&](const char* diagnosis, std::string advice) {
        reception.diagnosis = diagnosis;
        reception.advice = std::move(advice);
    };
    const bool enough = d_windows.count >= least_windows;
    const bool stepped = reception.timing == "measured";
    const bool flat =
        d_windows.xx <=
        d_window_noise * (1.5 + clear_deviations * std::sqrt(2 / d_windows.count));
    if (tone && !tone->found_hz && !stepped && flat) {
        conclude(
            "no tone",
            fmt::format("no tone was found near {:.0f} Hz from the centre; check that "
                        "the transmitter is on, both radios' frequencies and the "
                        "tone's sign, or search more widely (--tone-search)",
                        tone->tuned_hz));
    } else if (d_clipped > d_windows.count / 2) {
        conclude(
            "clipping",
            fmt::format("the receiver clipped in {:.0f} % of the probes, which hides "
                        "their differences; lower its gain (--gain)",
                        100 * d_clipped / d_windows.count));
    } else if (enough && d_windows.mean_x == 0) {
        conclude("noise",
                 "every sample is zero; check the source and the receiver's gain");
    } else if (enough && !packets && (levels_decay() || levels_held())) {
        conclude("automatic gain",
                 "the power is pulled back to one level, as automatic gain does, which "
                 "flattens the differences between probes; set a fixed gain in the "
                 "receiver");
    } else if (enough && flat && !packets &&
               (signal_share(tone.has_value()) < 0.4 || noise_of_window() > 0.1)) {
        conclude(
            "noise",
            fmt::format("there is too much noise to see the surface: it scatters a "
                        "probe's power by {:.0f} %, and no steady signal stands out "
                        "from it; check that the transmitter is on, send more power, "
                        "{}or measure for longer (--window)",
                        100 * noise_of_window(),
                        tone ? "" : "measure only a tone (--tone), "));
    } else if (enough && reception.timing == "assumed" && (flat || !packets)) {
        conclude(
            "no steps",
            fmt::format("a signal comes in, but its power shows no steps at any delay "
                        "up to 500 ms after the switches; check that the surface "
                        "switches, is lit and is seen by the receiver{}",
                        tone && tone->found_hz
                            ? fmt::format(", and that the line at {:.0f} Hz is the "
                                          "tone, not a spur",
                                          *tone->found_hz)
                            : ""));
    }
}

} // namespace gr::irs
