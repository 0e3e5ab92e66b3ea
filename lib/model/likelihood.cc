// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/likelihood.h"

#include "model/bessel_ratio.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace gr::irs::model {
namespace {

//! Powers are scaled to a mean of 1, and floats resolve no finer than this.
constexpr float least_variance = 1e-11F;

//! Noise far below the cavity's uncertainty would make the equations too stiff to solve.
constexpr float least_noise_share = 0.02F;

//! An outlier's field scatters by this many times the spread of all the others.
constexpr double outlier_breadth = 3;

//! exp(x) as (1 + x/16)¹⁶, which is close for small x and stays finite for large ones.
Lanes bounded_exp(const Lanes& x)
{
    Lanes result = 1.0F + min(x, 200.0F) * (1.0F / 16);
    for (int i = 0; i < 4; ++i) {
        result = result * result;
    }
    return result;
}

//! Equation (8) for |c|: |z| = (1 − γ)·|c| + γ·r·R(κ). The right side is concave and
//! rising, so Newton's method converges from any start above `lowest`: the larger of the
//! solutions for R = κ/2 and for R = 1, which are the two tangents of R.
struct CavityEquation {
    Lanes precision; //!< 1/V
    Lanes gain;      //!< γ
    Lanes kappa_per_cavity;
    Lanes lowest;
};

} // namespace

Likelihood::Likelihood(const std::vector<float>& powers,
                       const Start& start,
                       Instructions instructions)
    : d_instructions(instructions),
      d_spread(start.spread),
      d_highest_floor(start.highest_floor),
      d_highest_gap(start.trusts_peaks ? 0.0F : INFINITY),
      d_noise(start.noise),
      d_blocks((powers.size() + lane_count - 1) / lane_count),
      d_fields(d_blocks.size() * lane_count),
      d_scores(d_fields.size())
{
    for (std::size_t t = 0; t < powers.size(); ++t) {
        Block& block = d_blocks[t / lane_count];
        block.power.v[t % lane_count] = std::max(powers[t], 0.0F);
        block.used.v[t % lane_count] = powers[t] < 0 ? 0.0F : 1.0F;
    }
    for (Block& block : d_blocks) {
        block.total_variance = d_spread;
    }
}

template <typename Steps>
void Likelihood::for_each_chunk(const Steps& steps)
{
    for (std::size_t first = 0; first < d_blocks.size(); first += Chunk::most_blocks) {
        steps(Chunk{ &d_blocks[first],
                     std::min(Chunk::most_blocks, d_blocks.size() - first) });
    }
}

void Likelihood::load(const Moments& centre)
{
    run_with(d_instructions, [&] {
        const Lanes offset = lanes_of(centre);
        const Moments* row = d_fields.data();
        for (Block& b : d_blocks) {
            std::array<Lanes, lane_count> by_probe;
            for (Lanes& field : by_probe) {
                field = lanes_of(*row++) + offset;
            }
            // In the order of the members of Moments.
            std::tie(b.step_re,
                     b.step_im,
                     b.start_re,
                     b.start_im,
                     b.pseudo_re,
                     b.pseudo_im,
                     b.variance,
                     std::ignore) = std::tuple_cat(transposed(by_probe));
        }
    });
}

// Two steps of Newton's method suffice, since each call starts from the last one's
// answer.
void Likelihood::solve_cavities(Chunk chunk)
{
    std::array<CavityEquation, Chunk::most_blocks> equations;
    const auto for_each_block = [&](const auto& step) {
        for (std::size_t i = 0; i < chunk.size; ++i) {
            step(chunk.blocks[i], equations[i]);
        }
    };
    for_each_block([](Block& b, CavityEquation& e) {
        e.precision = 1.0F / b.total_variance;
        e.gain = b.trust * b.uncertainty * e.precision;
        e.kappa_per_cavity = 2.0F * b.amplitude * e.precision;
        const Lanes kept = 1.0F - e.gain;
        const Lanes gain_r = e.gain * b.amplitude;
        e.lowest = max(b.field / (kept + 0.5F * gain_r * e.kappa_per_cavity),
                       (b.field - gain_r) / kept);
        b.cavity = max(b.cavity, e.lowest);
    });
    for (int newton = 0; newton < 2; ++newton) {
        for_each_block([](Block& b, const CavityEquation& e) {
            const BesselRatio ratio(e.kappa_per_cavity * b.cavity);
            const Lanes kept = 1.0F - e.gain;
            const Lanes gain_r = e.gain * b.amplitude;
            const Lanes residual = kept * b.cavity + gain_r * ratio.value - b.field;
            const Lanes derivative = kept + gain_r * e.kappa_per_cavity * ratio.slope;
            b.cavity = max(b.cavity - residual / derivative, e.lowest);
        });
    }
    for_each_block([](Block& b, const CavityEquation& e) {
        // r·R − |c| is written (r − |c|) − r·(1 − R), which keeps its digits at a high
        // SNR.
        const BesselRatio ratio(e.kappa_per_cavity * b.cavity);
        const Lanes gap = b.amplitude - b.cavity;
        b.score = b.trust * e.precision * (gap - b.amplitude * ratio.complement);
        b.misfit =
            gap * gap + 2.0F * b.cavity * b.amplitude * ratio.complement - b.shortfall;

        // The chain rule: ds/d|c| = −π·fall/V by (7), and d|z|/d|c| = 1 − γ·fall by (8).
        const Lanes fall = 1.0F - b.amplitude * e.kappa_per_cavity * ratio.slope;
        b.curvature = b.trust * e.precision * fall / (1.0F - e.gain * fall);
    });
}

Likelihood::Slope Likelihood::move_to(double length)
{
    Slope slope = {};
    run_with(d_instructions, [&] {
        const Lanes multiple = static_cast<float>(length);
        Lanes first;
        Lanes second;
        for_each_chunk([&](Chunk chunk) {
            for (Block& b : chunk) {
                const Lanes re = b.start_re + multiple * b.step_re;
                const Lanes im = b.start_im + multiple * b.step_im;
                b.field = sqrt(re * re + im * im + 1e-20F);
                const Lanes inverse = 1.0F / b.field;
                b.unit_re = re * inverse;
                b.unit_im = im * inverse;
            }
            solve_cavities(chunk);
            // A step along the field changes the score's size; one across it turns it.
            for (const Block& b : chunk) {
                const Lanes along = b.step_re * b.unit_re + b.step_im * b.unit_im;
                const Lanes across = b.step_im * b.unit_re - b.step_re * b.unit_im;
                first += b.score * along;
                second += b.curvature * along * along -
                          b.score * (1.0F / b.field) * across * across;
            }
        });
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
    Lanes used, outlier;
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
        outlier += b.used - b.trust;
    }
    d_noise.outlier_share = std::clamp(sum(outlier) / sum(used), 1e-3, 0.1);

    const double change =
        0.5 * sum(variance_score) / std::max(sum(variance_information), 1e-30);
    d_noise.variance = std::max<double>(
        d_noise.variance +
            std::clamp(change, -0.2 * d_noise.variance, 0.3 * d_noise.variance),
        least_variance);

    const double shift = sum(floor_score) / (sum(floor_information) + 1e-30);
    d_noise.floor = std::clamp(d_noise.floor + 0.5 * shift, 0.0, d_highest_floor);
}

// Nothing is fitted yet, so a power is distrusted only from about four times the standard
// deviation of them all.
void Likelihood::guess_trust(Block& b) const
{
    const Lanes gap = min(b.amplitude - b.field, d_highest_gap);
    const Lanes far = gap * gap / (16.0F * b.total_variance);
    b.trust = b.used / (1.0F + far * far * min(far * far, 1e6F));
}

// Bayes's rule between two Gaussians for the amplitude, a narrow and a wide one (14).
void Likelihood::update_trust(Block& b) const
{
    const Lanes prior_odds = d_noise.outlier_share / (1 - d_noise.outlier_share);
    const Lanes outlier_variance = b.total_variance + Lanes(outlier_breadth * d_spread);
    const Lanes gap = min(
        b.amplitude - sqrt(b.cavity * b.cavity + 0.5F * b.total_variance), d_highest_gap);
    const Lanes odds =
        prior_odds * sqrt(b.total_variance / outlier_variance) *
        bounded_exp(gap * gap * (1.0F / b.total_variance - 1.0F / outlier_variance));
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

void Likelihood::write_scores(const Block& b, const Lanes& earlier, Scores* rows)
{
    const Lanes signal = b.cavity * b.cavity;
    const Lanes information = // (10)
        b.trust * signal / (b.total_variance * (b.total_variance + 2.0F * signal));
    const std::array<Lanes, lane_count> by_probe = transposed({
        b.score * b.unit_re, // in the order of the members of Scores
        b.score * b.unit_im,
        earlier * b.unit_re,
        earlier * b.unit_im,
        information * (b.unit_re * b.unit_re - b.unit_im * b.unit_im),
        information * 2.0F * b.unit_re * b.unit_im,
        information,
    });
    for (int i = 0; i < lane_count; ++i) {
        store(by_probe[i], rows[i]);
    }
}

Scores Likelihood::refresh(bool learn)
{
    Scores centre;
    run_with(d_instructions, [&] {
        if (learn) {
            learn_noise();
        }
        Lanes total;
        Scores* rows = d_scores.data();
        std::array<Lanes, Chunk::most_blocks> earlier;
        for_each_chunk([&](Chunk chunk) {
            for (std::size_t i = 0; i < chunk.size; ++i) {
                earlier[i] = chunk.blocks[i].score;
                match_moments(chunk.blocks[i]);
                if (!learn) {
                    guess_trust(chunk.blocks[i]);
                }
            }
            solve_cavities(chunk);
            for (std::size_t i = 0; i < chunk.size; ++i) {
                write_scores(chunk.blocks[i], earlier[i], rows);
                for (int lane = 0; lane < lane_count; ++lane) {
                    total += lanes_of(*rows++);
                }
            }
        });
        store(total, centre);
    });
    return centre;
}

std::vector<Residual> Likelihood::residuals() const
{
    std::vector<Residual> rows;
    rows.reserve(d_fields.size());
    for (const Block& b : d_blocks) {
        const Lanes variance = 0.5F * b.total_variance;
        const Lanes predicted = sqrt(b.cavity * b.cavity + variance);
        for (int i = 0; i < lane_count; ++i) {
            rows.push_back({ b.amplitude.v[i],
                             predicted.v[i],
                             variance.v[i],
                             b.trust.v[i] < 0.1F * b.used.v[i] });
        }
    }
    return rows;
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
