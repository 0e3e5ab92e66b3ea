// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/likelihood.h"

#include "model/bessel_ratio.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

//! Powers are scaled to a mean of 1, and floats resolve no finer than this.
constexpr float least_variance = 1e-11F;

//! Noise far below the cavity's uncertainty would make the equations too stiff to solve.
constexpr float least_noise_share = 0.02F;

//! A wild power's field scatters by this many times the spread of all the others.
constexpr double wild_breadth = 3;

//! exp(x) as (1 + x/16)¹⁶, which is close for small x and stays finite for large ones.
Lanes bounded_exp(const Lanes& x)
{
    Lanes result = 1.0F + min(x, 200.0F) * (1.0F / 16);
    for (int i = 0; i < 4; ++i) {
        result = result * result;
    }
    return result;
}

} // namespace

Likelihood::Likelihood(const std::vector<float>& powers,
                       const Start& start,
                       Instructions instructions)
    : d_instructions(instructions),
      d_rows(powers.size()),
      d_spread(start.spread),
      d_highest_floor(start.highest_floor),
      d_highest_gap(start.trusts_peaks ? 0.0F : INFINITY),
      d_noise(start.noise),
      d_blocks((d_rows + lane_count - 1) / lane_count)
{
    for (std::size_t t = 0; t < d_rows; ++t) {
        Block& block = d_blocks[t / lane_count];
        block.power.v[t % lane_count] = std::max(powers[t], 0.0F);
        block.used.v[t % lane_count] = powers[t] < 0 ? 0.0F : 1.0F;
    }
    for (Block& block : d_blocks) {
        block.total_variance = d_spread;
    }
}

void Likelihood::load(const std::vector<Lanes>& by_row, const Lanes& offset)
{
    run_with(d_instructions, [&] {
        for (std::size_t t = 0; t < d_rows; ++t) {
            Block& block = d_blocks[t / lane_count];
            const int i = t % lane_count;
            const Lanes row = by_row[t] + offset;
            block.step_re.v[i] = row.v[0];
            block.step_im.v[i] = row.v[1];
            block.start_re.v[i] = row.v[2];
            block.start_im.v[i] = row.v[3];
            block.pseudo_re.v[i] = row.v[4];
            block.pseudo_im.v[i] = row.v[5];
            block.variance.v[i] = row.v[6];
        }
    });
}

// Solves (8), |z| = (1 − γ)·|c| + γ·r·R(κ), for |c|. The right side is concave and rising
// in |c|, so Newton's method converges from any start above `lowest`: the larger of the
// solutions for R = κ/2 and for R = 1, the two tangents of R.
void Likelihood::solve_cavity(Block& b)
{
    const Lanes precision = 1.0F / b.total_variance;
    const Lanes gain = b.trust * b.uncertainty * precision; // γ
    const Lanes kept = 1.0F - gain;
    const Lanes gain_r = gain * b.amplitude;
    const Lanes kappa_per_c = 2.0F * b.amplitude * precision;
    const Lanes lowest =
        max(b.field / (kept + 0.5F * gain_r * kappa_per_c), (b.field - gain_r) / kept);
    Lanes cavity = max(b.cavity, lowest);
    for (int i = 0; i < 2; ++i) {
        const BesselRatio ratio(kappa_per_c * cavity);
        const Lanes residual = kept * cavity + gain_r * ratio.value - b.field;
        const Lanes derivative = kept + gain_r * kappa_per_c * ratio.slope;
        cavity = max(cavity - residual / derivative, lowest);
    }
    b.cavity = cavity;

    // r·R − |c| is written (r − |c|) − r·(1 − R), which keeps its digits at a high SNR.
    const BesselRatio ratio(kappa_per_c * cavity);
    const Lanes gap = b.amplitude - cavity;
    b.score = b.trust * precision * (gap - b.amplitude * ratio.complement);
    b.misfit = gap * gap + 2.0F * cavity * b.amplitude * ratio.complement - b.shortfall;

    // The chain rule: ds/d|c| = −π·fall/V by (7), and d|z|/d|c| = 1 − γ·fall by (8).
    const Lanes fall = 1.0F - b.amplitude * kappa_per_c * ratio.slope;
    b.curvature = b.trust * precision * fall / (1.0F - gain * fall);
}

Likelihood::Slope Likelihood::move_to(double step)
{
    Slope slope = {};
    run_with(d_instructions, [&] {
        const Lanes distance = static_cast<float>(step);
        Lanes first;
        Lanes second;
        for (Block& b : d_blocks) {
            const Lanes re = b.start_re + distance * b.step_re;
            const Lanes im = b.start_im + distance * b.step_im;
            b.field = sqrt(re * re + im * im + 1e-20F);
            const Lanes inverse = 1.0F / b.field;
            b.unit_re = re * inverse;
            b.unit_im = im * inverse;
            solve_cavity(b);
            // A step along the field changes the score's size; one across it turns it.
            const Lanes along = b.step_re * b.unit_re + b.step_im * b.unit_im;
            const Lanes across = b.step_im * b.unit_re - b.step_re * b.unit_im;
            first += b.score * along;
            second += b.curvature * along * along - b.score * inverse * across * across;
        }
        slope = { sum(first), sum(second) };
    });
    return slope;
}

// Half a step of Fisher scoring for the variance (12), half a step of weighted least
// squares for the floor (13), and the trust in each power (14).
void Likelihood::learn_noise()
{
    Lanes variance_score, variance_information;
    Lanes floor_score, floor_information;
    Lanes used, wild;
    const Lanes floor = d_noise.floor;
    const Lanes variance = d_noise.variance;
    for (Block& b : d_blocks) {
        // The factor v² cancels. It keeps the weights within a float's range.
        const Lanes precision = 1.0F / b.total_variance;
        const Lanes weight = b.trust * precision * precision * variance * variance;
        variance_score += weight * (b.misfit - b.total_variance);
        variance_information += weight;

        const Lanes signal = b.cavity * b.cavity;
        const Lanes scatter = b.uncertainty + variance;
        const Lanes power_variance =
            scatter * (scatter + 2.0F * signal) + floor * variance;
        const Lanes floor_weight = b.trust / power_variance;
        floor_score += floor_weight * (b.power - floor - scatter - signal);
        floor_information += floor_weight;

        update_trust(b);
        used += b.used;
        wild += b.used - b.trust;
    }
    d_noise.wild_share = std::clamp(sum(wild) / sum(used), 1e-3, 0.1);

    const double change =
        0.5 * sum(variance_score) / std::max(sum(variance_information), 1e-30);
    d_noise.variance = std::max<double>(
        d_noise.variance +
            std::clamp(change, -0.2 * d_noise.variance, 0.3 * d_noise.variance),
        least_variance);

    const double shift = sum(floor_score) / (sum(floor_information) + 1e-30);
    d_noise.floor = std::clamp(d_noise.floor + 0.5 * shift, 0.0, d_highest_floor);
}

// Bayes's rule between two Gaussians for the amplitude, a narrow and a wide one (14).
void Likelihood::update_trust(Block& b) const
{
    const Lanes prior_odds = d_noise.wild_share / (1 - d_noise.wild_share);
    const Lanes wild_variance = b.total_variance + Lanes(wild_breadth * d_spread);
    const Lanes gap = min(
        b.amplitude - sqrt(b.cavity * b.cavity + 0.5F * b.total_variance), d_highest_gap);
    const Lanes odds =
        prior_odds * sqrt(b.total_variance / wild_variance) *
        bounded_exp(gap * gap * (1.0F / b.total_variance - 1.0F / wild_variance));
    b.trust = 0.5F * (b.trust + b.used / (1.0F + odds));
}

// Finds the Rician that has the mean and the variance of the power.
void Likelihood::match_moments(Block& b) const
{
    // (5): only the uncertainty along the field changes a power.
    const Lanes along = b.variance +
                        b.pseudo_re * (b.unit_re * b.unit_re - b.unit_im * b.unit_im) +
                        2.0F * b.pseudo_im * b.unit_re * b.unit_im;
    b.uncertainty = max(along, 0.0F);

    // (6): the floor of an averaged power varies too. Moving δ from the floor to the
    // noise leaves the mean as it is, and adds just that variance.
    const Lanes floor_variance = d_noise.floor * d_noise.variance;
    const Lanes scatter =
        b.uncertainty + max(d_noise.variance, least_noise_share * b.uncertainty);
    const Lanes mean = scatter + b.cavity * b.cavity;
    const Lanes moved = floor_variance / (sqrt(mean * mean + floor_variance) + mean); // δ
    const Lanes above_floor = b.power - static_cast<float>(d_noise.floor) + moved;
    b.total_variance = scatter + moved;
    b.amplitude = sqrt(max(above_floor, 0.0F));
    b.shortfall = max(0.0F - above_floor, 0.0F);
}

Lanes Likelihood::refresh(bool learn, std::vector<Lanes>& by_row)
{
    Lanes totals;
    run_with(d_instructions, [&] {
        if (learn) {
            learn_noise();
        }
        std::size_t t = 0;
        for (Block& b : d_blocks) {
            const Lanes before = b.score;
            match_moments(b);
            if (!learn) {
                // Nothing is fitted yet, so only a power some four standard deviations of
                // all the powers away is distrusted.
                const Lanes gap = min(b.amplitude - b.field, d_highest_gap);
                const Lanes far = gap * gap / (16.0F * b.total_variance);
                b.trust = b.used / (1.0F + far * far * min(far * far, 1e6F));
            }
            solve_cavity(b);
            const Lanes signal = b.cavity * b.cavity;
            const Lanes information = // λ (10)
                b.trust * signal /
                (b.total_variance * (b.total_variance + 2.0F * signal));
            const Lanes parts[] = { b.score * b.unit_re,
                                    b.score * b.unit_im,
                                    before * b.unit_re,
                                    before * b.unit_im,
                                    information *
                                        (b.unit_re * b.unit_re - b.unit_im * b.unit_im),
                                    information * 2.0F * b.unit_re * b.unit_im,
                                    information };
            for (int i = 0; i < lane_count && t < d_rows; ++i, ++t) {
                by_row[t] = Lanes::Vector{ parts[0].v[i], parts[1].v[i], parts[2].v[i],
                                           parts[3].v[i], parts[4].v[i], parts[5].v[i],
                                           parts[6].v[i], 0.0F };
                totals += by_row[t];
            }
        }
    });
    return totals;
}

int Likelihood::wild_readings() const
{
    int count = 0;
    for (const Block& block : d_blocks) {
        for (int i = 0; i < lane_count; ++i) {
            count += block.trust.v[i] < 0.1F * block.used.v[i] ? 1 : 0;
        }
    }
    return count;
}

double Likelihood::mean_uncertainty() const
{
    Lanes total;
    Lanes used;
    for (const Block& block : d_blocks) {
        total += block.uncertainty * block.used;
        used += block.used;
    }
    return sum(total) / sum(used);
}

double Likelihood::error() const
{
    Lanes total;
    Lanes used;
    for (const Block& b : d_blocks) {
        used += b.used;
        const Lanes signal = b.cavity * b.cavity;
        const Lanes error = b.power - signal - b.uncertainty -
                            static_cast<float>(d_noise.variance + d_noise.floor);
        total += b.trust * error * error + (b.used - b.trust) * 9.0F * b.total_variance *
                                               (b.total_variance + 2.0F * signal);
    }
    return sum(total) / sum(used);
}

} // namespace gr::irs::model
