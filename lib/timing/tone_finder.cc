// SPDX-License-Identifier: GPL-3.0-or-later

#include "timing/tone_finder.h"

#include "base/checks.h"
#include "base/units.h"
#include "timing/quantile.h"

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

constexpr int frames_per_round = 24;
//! Rounds over which the spectrum is averaged.
constexpr int memory = 4;
//! The noise under a line is the median of this many bins around it.
constexpr std::size_t neighbourhood = 64;
//! At most this many samples a second are transformed, whatever the rate: more while the
//! tone is looked for than while it is followed.
constexpr double searched_hz = 5e6;
constexpr double followed_hz = 1e6;
//! A line that has varied for this many rounds is kept while it lasts. Probes that stay
//! near the beam hardly vary it.
constexpr int proven_rounds = 8;
//! In bandwidths of a reading. A tone this far off loses 0.06 dB.
constexpr double near_enough = 1.0 / 16;

std::size_t frame_length(int length)
{
    std::size_t size = 2 * neighbourhood;
    while (size < 6.0 * length && size < (1U << 22)) {
        size *= 2;
    }
    return size;
}

} // namespace

ToneFinder::ToneFinder(double rate_hz, int length, double expected_hz, double range_hz)
    : d_bandwidth_hz(rate_hz / length),
      d_expected_hz(expected_hz),
      d_range_hz(in_range("the range of the tone search in Hz", range_hz, 0, 1e10)),
      d_window(frame_length(length)),
      d_windowed(d_window.size()),
      d_spectrum(d_window.size()),
      d_plan(d_windowed, d_spectrum),
      d_bin_hz(rate_hz / frame_length(length)),
      d_tone{ expected_hz }
{
    for (std::size_t i = 0; i < d_window.size(); ++i) {
        d_window[i] = 1 - std::cos(2 * pi * i / d_window.size());
    }
    const double half = frame_length(length) / 2.0;
    const auto bin_at = [&](double frequency_hz, double further) {
        return std::lround(std::clamp(frequency_hz / d_bin_hz + further, -half, half));
    };
    d_first_bin = bin_at(expected_hz - range_hz, -0.5 * neighbourhood) - 2;
    d_bins.resize(bin_at(expected_hz + range_hz, 0.5 * neighbourhood) + 2 - d_first_bin);
}

bool ToneFinder::feed(const Sample* samples, std::size_t count)
{
    const int rounds = d_rounds;
    const std::size_t size = d_window.size();
    while (count > 0) {
        const std::size_t taken =
            std::min(count, d_skip > 0 ? d_skip : size - d_frame.size());
        if (d_skip > 0) {
            d_skip -= taken;
        } else {
            d_frame.insert(d_frame.end(), samples, samples + taken);
        }
        samples += taken;
        count -= taken;
        if (d_frame.size() == size) {
            take_frame();
            d_frame.clear();
            d_skip =
                size *
                std::max(0.0,
                         size * d_bin_hz / (d_tone.sure ? followed_hz : searched_hz) - 1);
        }
    }
    return d_rounds != rounds;
}

void ToneFinder::take_frame()
{
    const long size = d_frame.size();
    std::complex<double> dc = 0.0;
    for (long i = 0; i < size; ++i) {
        dc += d_frame[i] * d_window[i];
    }
    if (!std::isfinite(std::norm(dc))) {
        return;
    }
    const auto mean = Sample(dc / static_cast<double>(size));
    for (long i = 0; i < size; ++i) {
        d_windowed[i] = (d_frame[i] - mean) * d_window[i];
    }
    d_plan.run();
    for (std::size_t i = 0; i < d_bins.size(); ++i) {
        const double power = std::norm(std::complex<double>(
            d_spectrum[(d_first_bin + static_cast<long>(i) + size) % size]));
        d_bins[i].sum += power;
        d_bins[i].sum_of_squares += power * power;
    }
    if (++d_frames == frames_per_round) {
        end_round();
    }
}

void ToneFinder::end_round()
{
    const double weight = 1.0 / std::min(++d_rounds, memory);
    for (Bin& bin : d_bins) {
        const double mean = bin.sum / d_frames;
        const double variance = (bin.sum_of_squares - bin.sum * mean) / (d_frames - 1);
        bin.mean += weight * (mean - bin.mean);
        bin.variance += weight * (variance - bin.variance);
    }
    choose(lines());
    for (Bin& bin : d_bins) {
        bin.sum = bin.sum_of_squares = 0.0;
    }
    d_frames = 0;
}

std::vector<ToneFinder::Line> ToneFinder::lines() const
{
    std::vector<double> means(d_bins.size());
    std::transform(d_bins.begin(), d_bins.end(), means.begin(), [](const Bin& bin) {
        return bin.mean;
    });
    // Far below the strongest line there is only rounding.
    const double least = 1e-9 * *std::max_element(means.begin(), means.end());
    const double frames = frames_per_round * std::min(d_rounds, memory);
    std::vector<Line> found;
    for (std::size_t i = 2; i + 2 < means.size(); ++i) {
        if (std::max_element(&means[i - 2], &means[i + 2] + 1) != &means[i]) {
            continue;
        }
        const double noise = std::max(
            least,
            quantile(means.begin() + (i - std::min(i, neighbourhood / 2)),
                     means.begin() + std::min(i + neighbourhood / 2, means.size()),
                     0.5));
        const Bin& bin = d_bins[i];
        // A tone is always there; traffic comes in bursts.
        if (!(bin.mean > noise * (1 + 9 / std::sqrt(frames))) ||
            bin.variance > 4 * bin.mean * bin.mean) {
            continue;
        }
        const double frequency_hz = frequency_at(i);
        // That of a steady line in Gaussian noise, and of a gain that wanders by 3 %.
        const double steady = noise * (2 * bin.mean - noise) + 1e-3 * bin.mean * bin.mean;
        const bool varies = bin.variance > steady * (1 + 12 / std::sqrt(frames));
        if (std::abs(frequency_hz - d_expected_hz) <= d_range_hz + d_bin_hz &&
            std::abs(frequency_hz) >= least_cycles * d_bandwidth_hz) {
            found.push_back(
                { frequency_hz, bin.mean, varies ? bin.variance - steady : 0 });
        }
    }
    return found;
}

// From this round alone if the line stands out in it, since the average lags a drift. The
// amplitudes of three bins give a line's place under Hann's window.
double ToneFinder::frequency_at(std::size_t peak) const
{
    const auto by_sum = [](const Bin& a, const Bin& b) { return a.sum < b.sum; };
    const Bin* const now = std::max_element(&d_bins[peak - 1], &d_bins[peak + 2], by_sum);
    const bool clear =
        now->sum > 8 * std::min(d_bins[peak - 2].sum, d_bins[peak + 2].sum);
    const Bin* const top = clear ? now : &d_bins[peak];
    const auto amplitude = [&](int i) {
        return std::sqrt(clear ? top[i].sum : top[i].mean);
    };
    const double between = 2 * (amplitude(1) - amplitude(-1)) /
                           (amplitude(-1) + 2 * amplitude(0) + amplitude(1));
    return (d_first_bin + (top - d_bins.data()) + between) * d_bin_hz;
}

void ToneFinder::choose(const std::vector<Line>& lines)
{
    const auto strongest_near = [&](double frequency_hz, double reach_hz) {
        const Line* best = nullptr;
        for (const Line& line : lines) {
            const bool near = std::abs(line.frequency_hz - frequency_hz) <= reach_hz;
            best = near && (best == nullptr || line.power > best->power) ? &line : best;
        }
        return best;
    };
    const Line* const own =
        d_line_hz ? strongest_near(*d_line_hz, 4 * d_bin_hz) : nullptr;
    const Line* liveliest = nullptr;
    for (const Line& line : lines) {
        if (line.modulation > (liveliest != nullptr ? liveliest->modulation : 0.0)) {
            liveliest = &line;
        }
    }
    d_missing_rounds = own == nullptr ? d_missing_rounds + 1 : 0;
    const bool proven =
        d_modulated_rounds >= proven_rounds && d_missing_rounds < proven_rounds;

    const Line* chosen = own;
    if (!proven && liveliest != nullptr) {
        // Its own echoes, such as its image, vary too, but by far less.
        chosen = own != nullptr && 4 * own->modulation > liveliest->modulation
                     ? own
                     : liveliest;
    } else if (own == nullptr && d_modulated_rounds == 0) {
        chosen = strongest_near(d_expected_hz, d_bin_hz);
        chosen = chosen != nullptr ? chosen : strongest_near(d_expected_hz, HUGE_VAL);
    }
    if (chosen != nullptr) {
        d_modulated_rounds =
            (chosen == own ? d_modulated_rounds : 0) + (chosen->modulation > 0 ? 1 : 0);
        move_to(*chosen);
    }
    d_tone.sure = d_modulated_rounds > 0 || (chosen != nullptr && lines.size() == 1);
}

void ToneFinder::move_to(const Line& line)
{
    d_line_hz = d_tone.found_hz = line.frequency_hz;
    d_missing_rounds = 0;
    const double off = std::abs(line.frequency_hz - d_tone.tuned_hz) / d_bandwidth_hz;
    // A tone that is where it should be is measured as if nobody had looked.
    if (off > (d_tone.tuned_hz == d_expected_hz ? near_enough : near_enough / 4)) {
        d_tone.moves += off > 4 * near_enough ? 1 : 0;
        d_tone.tuned_hz = line.frequency_hz;
    }
}

} // namespace gr::irs
