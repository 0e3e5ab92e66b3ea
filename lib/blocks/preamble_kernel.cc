// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/preamble_kernel.h"

#include "base/checks.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::irs {
namespace {

using Preamble = std::vector<std::complex<float>>;

//! Noise passes as a preamble at one place and one offset with the probability e⁻²⁴.
constexpr double match_evidence = 24;
//! With fewer independent samples, only a perfect match would pass.
constexpr double least_independent = 12;
//! So many places are passed over at once.
constexpr std::size_t skip_length = 16;

std::size_t power_of_two_from(std::size_t least)
{
    std::size_t size = 1;
    while (size < least) {
        size *= 2;
    }
    return size;
}

double energy_of(const Preamble& samples)
{
    double energy = 0.0;
    for (const std::complex<double> sample : samples) {
        energy += std::norm(sample);
    }
    return energy;
}

//! An oversampled signal's neighbouring samples are alike.
struct Coherence {
    std::size_t lag;    //!< the first at which they are not
    double independent; //!< how many independent samples the preamble is worth
};

Coherence coherence_of(const Preamble& preamble)
{
    const double energy = energy_of(preamble);
    double alike = 1.0;
    std::size_t lag = 1;
    for (; lag < preamble.size() / 4; ++lag) {
        std::complex<double> sum = 0.0;
        for (std::size_t i = lag; i < preamble.size(); ++i) {
            sum += std::complex<double>(preamble[i]) *
                   std::conj(std::complex<double>(preamble[i - lag]));
        }
        const double correlation = std::norm(sum / energy);
        alike += 2 * correlation;
        if (correlation < 0.1) {
            break;
        }
    }
    return { lag, preamble.size() / alike };
}

//! Of n independent samples of noise, one direction holds more than this share of the
//! energy with the probability exp(−evidence).
float share_for(double evidence, double n) { return -std::expm1(-evidence / (n - 1)); }

// These two are written so that they become vector instructions.
double skipped_sum(const float* values)
{
    std::array<double, 4> sums = {};
    for (std::size_t i = 0; i < skip_length; ++i) {
        sums[i % sums.size()] += values[i];
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

bool any_above(const float* values, float limit)
{
    int count = 0;
#pragma GCC unroll 1
    for (std::size_t i = 0; i < skip_length; ++i) {
        count += values[i] > limit ? 1 : 0;
    }
    return count > 0;
}

const Preamble& checked_preamble(const Preamble& preamble)
{
    check_preamble(preamble);
    return preamble;
}

} // namespace

void check_preamble(const Preamble& preamble)
{
    in_range("the preamble's length in samples", preamble.size(), 16, longest_preamble);
    if (const double energy = energy_of(preamble);
        !std::isfinite(energy) || energy == 0) {
        refuse("the preamble's samples are all zero, or some are NaN or infinite");
    }
    if (coherence_of(preamble).independent < least_independent) {
        refuse("the preamble is too much like a tone to be told from other signals; give "
               "more of the samples with which each packet begins");
    }
}

PreambleKernel::PreambleKernel(const std::vector<Sample>& preamble)
    : d_preamble(checked_preamble(preamble).begin(), preamble.end()),
      d_filter(power_of_two_from(std::max<std::size_t>(4 * preamble.size(), 1024))),
      d_products(d_filter.size()),
      d_spectrum(d_filter.size()),
      d_output(d_filter.size()),
      d_energies(d_filter.size()),
      d_scores(d_filter.size()),
      d_despread(power_of_two_from(3 * preamble.size())),
      d_lines(d_despread.size()),
      d_line_powers(d_despread.size()),
      d_forward(d_products, d_spectrum),
      d_backward(d_spectrum, d_output, FftPlan::backward),
      d_to_lines(d_despread, d_lines)
{
    const auto [lag, independent] = coherence_of(preamble);
    d_lag = lag;
    d_match_share = share_for(match_evidence, independent);
    // Noise makes a candidate in 32 lengths, so the second step costs little.
    d_candidate_share = share_for(std::log(32.0 * preamble.size()), independent);

    const double scale = 1 / std::sqrt(energy_of(preamble));
    for (Sample& sample : d_preamble) {
        sample = Sample(std::complex<double>(sample) * scale);
    }
    Preamble taps(preamble.size() - lag);
    volk_32fc_x2_multiply_conjugate_32fc(
        taps.data(), &d_preamble[lag], d_preamble.data(), taps.size());
    // Without their mean, so that a tone or a narrow signal does not match.
    const Sample mean = std::accumulate(taps.begin(), taps.end(), Sample()) /
                        static_cast<float>(taps.size());
    for (Sample& tap : taps) {
        tap -= mean;
    }
    std::copy(taps.begin(), taps.end(), d_products.begin());
    d_forward.run();
    const float gain = 1 / (std::sqrt(energy_of(taps)) * d_filter.size());
    for (std::size_t i = 0; i < d_filter.size(); ++i) {
        d_filter[i] = gain * std::conj(d_spectrum[i]);
    }
}

void PreambleKernel::feed(const Sample* samples,
                          std::size_t count,
                          std::deque<std::uint64_t>& starts)
{
    // The first block is joined to what was left. The others are searched where they lie.
    const std::size_t left = d_rest.size();
    const std::size_t joined = std::min(count, d_filter.size() - left);
    d_rest.insert(d_rest.end(), samples, samples + joined);
    std::size_t done = search(d_rest.data(), d_rest.size(), starts);
    if (joined == count) {
        d_rest.erase(d_rest.begin(), d_rest.begin() + done);
        return;
    }
    for (done -= left; count - done >= d_preamble.size();) {
        done += search(samples + done, std::min(count - done, d_filter.size()), starts);
    }
    d_rest.assign(samples + done, samples + count);
}

void PreambleKernel::filter(const Sample* samples, std::size_t count)
{
    const std::size_t products = count - d_lag;
    volk_32fc_x2_multiply_conjugate_32fc(
        d_products.data(), samples + d_lag, samples, products);
    std::fill(d_products.begin() + products, d_products.end(), 0.0F);
    volk_32fc_magnitude_squared_32f(d_energies.data(), d_products.data(), products);
    d_forward.run();
    volk_32fc_x2_multiply_32fc(
        d_spectrum.data(), d_spectrum.data(), d_filter.data(), d_filter.size());
    d_backward.run();
    volk_32fc_magnitude_squared_32f(d_scores.data(), d_output.data(), products);
}

//! Tries each start at which a whole preamble fits, and says how many those were.
std::size_t PreambleKernel::search(const Sample* samples,
                                   std::size_t count,
                                   std::deque<std::uint64_t>& starts)
{
    if (count < d_preamble.size()) {
        return 0;
    }
    filter(samples, count);
    const std::size_t places = count - d_preamble.size() + 1;
    const std::size_t taps = d_preamble.size() - d_lag;
    const float* const energies = d_energies.data();
    const float* const scores = d_scores.data();
    const double share = d_candidate_share;
    double energy = std::accumulate(energies, energies + taps, 0.0);
    for (std::size_t at = 0; at < places;) {
        const std::size_t end = std::min(at + skip_length, places);
        // Mostly no score is a candidate even beside the least energy that it can have.
        if (end < places) {
            const double least = energy - skipped_sum(energies + at);
            if (!any_above(scores + at, share * least)) {
                energy = least + skipped_sum(energies + at + taps);
                at = end;
            }
        }
        for (; at < end; ++at) {
            if (scores[at] > share * energy && energy > 0) {
                try_start(samples + at, d_next + at, starts);
            }
            if (at + 1 < places) {
                energy += static_cast<double>(energies[at + taps]) - energies[at];
            }
        }
    }
    d_next += places;
    confirm_before(d_next, starts);
    return places;
}

void PreambleKernel::try_start(const Sample* samples,
                               std::uint64_t start,
                               std::deque<std::uint64_t>& starts)
{
    const Match match = { start, share_in_one_line(samples) };
    confirm_before(start, starts);
    if (match.share > (d_best ? d_best->share : d_match_share)) {
        d_best = match;
    }
}

// A preamble that repeats itself also matches in part, before and after its true place.
void PreambleKernel::confirm_before(std::uint64_t start,
                                    std::deque<std::uint64_t>& starts)
{
    if (d_best && d_best->start + d_preamble.size() <= start) {
        starts.push_back(d_best->start);
        d_best.reset();
    }
}

float PreambleKernel::share_in_one_line(const Sample* samples)
{
    const auto* const parts = reinterpret_cast<const float*>(samples);
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, parts, parts, 2 * d_preamble.size());
    volk_32fc_x2_multiply_conjugate_32fc(
        d_despread.data(), samples, d_preamble.data(), d_preamble.size());
    d_to_lines.run();
    volk_32fc_magnitude_squared_32f(d_line_powers.data(), d_lines.data(), d_lines.size());
    return *std::max_element(d_line_powers.begin(), d_line_powers.end()) / energy;
}

} // namespace gr::irs
