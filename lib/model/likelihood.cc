// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/likelihood.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

//! Powers are scaled to a mean of 1, and floats resolve no finer than this.
constexpr float least_variance = 1e-11F;

//! Noise far below the cavity's uncertainty would make the equations too stiff to solve.
constexpr float least_noise_share = 0.02F;

//! I1(x)/I0(x) to within 0.2 %, its distance from 1, and its slope.
struct BesselRatio {
    Lanes value, rest, slope;

    explicit BesselRatio(const Lanes& argument)
    {
        const Lanes x = min(argument, 1e8F);
        const Lanes excess = 1.0F + sqrt(sqrt(81.0F + x * x * x * (x + 1.1F)));
        const Lanes root = sqrt(x * x + excess);
        const Lanes inverse = 1.0F / root;
        value = x * inverse;
        rest = excess * inverse / (root + x);
        slope = min(max(excess - root, 0.5F), 2.0F) * inverse * inverse;
    }
};

} // namespace

Likelihood::Likelihood(const std::vector<float>& powers,
                       const Start& start,
                       Instructions instructions)
    : d_instructions(instructions),
      d_rows(powers.size()),
      d_spread(start.spread),
      d_highest_floor(start.highest_floor),
      d_noise(start.noise),
      d_blocks((d_rows + lane_count - 1) / lane_count)
{
    for (std::size_t t = 0; t < d_rows; ++t) {
        Block& block = d_blocks[t / lane_count];
        block.power.v[t % lane_count] = std::max(powers[t], 0.0F);
        block.used.v[t % lane_count] = powers[t] < 0 ? 0.0F : 1.0F;
    }
    for (Block& block : d_blocks) {
        block.total = d_spread;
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

// The field is the cavity's plus uncertainty times score. That is concave and rising in
// the cavity, so Newton's method converges from any start above the two tangents' roots.
void Likelihood::solve_cavity(Block& b)
{
    const Lanes precision = 1.0F / b.total;
    const Lanes pull = b.trust * b.uncertainty * precision;
    const Lanes rest = 1.0F - pull;
    const Lanes gain = 2.0F * b.amplitude * precision;
    const Lanes reach = pull * b.amplitude;
    const Lanes lowest =
        max(b.length / (rest + 0.5F * reach * gain), (b.length - reach) / rest);
    Lanes cavity = max(b.cavity, lowest);
    for (int i = 0; i < 2; ++i) {
        const BesselRatio ratio(gain * cavity);
        const Lanes excess = rest * cavity + reach * ratio.value - b.length;
        cavity = max(cavity - excess / (rest + reach * gain * ratio.slope), lowest);
    }
    const BesselRatio ratio(gain * cavity);
    const Lanes gap = b.amplitude - cavity;
    const Lanes bend = 1.0F - b.amplitude * gain * ratio.slope;
    b.cavity = cavity;
    b.score = b.trust * precision * (gap - b.amplitude * ratio.rest);
    b.stiffness = b.trust * precision * bend / (1.0F - pull * bend);
    b.misfit = gap * gap + 2.0F * cavity * b.amplitude * ratio.rest - b.shortfall;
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
            b.length = sqrt(re * re + im * im + 1e-20F);
            const Lanes inverse = 1.0F / b.length;
            b.unit_re = re * inverse;
            b.unit_im = im * inverse;
            solve_cavity(b);
            const Lanes along = b.step_re * b.unit_re + b.step_im * b.unit_im;
            const Lanes across = b.step_im * b.unit_re - b.step_re * b.unit_im;
            first += b.score * along;
            second += b.stiffness * along * along - b.score * inverse * across * across;
        }
        slope = { sum(first), sum(second) };
    });
    return slope;
}

// One damped step of Fisher scoring for the variance, and one of weighted least squares
// for the floor.
void Likelihood::learn_noise()
{
    Lanes used, wild, score, information;
    Lanes weights, errors;
    const Lanes floor = d_noise.floor;
    const Lanes variance = d_noise.variance;
    const Lanes wild_odds = d_noise.wild_share / (1 - d_noise.wild_share);
    const Lanes wild_spread = 3 * d_spread;
    for (Block& b : d_blocks) {
        const Lanes precision = 1.0F / b.total;
        const Lanes signal = b.cavity * b.cavity;
        const Lanes weight = b.trust * precision * precision * variance * variance;
        score += weight * (b.misfit - b.total);
        information += weight;

        const Lanes blur = b.uncertainty + variance;
        const Lanes error = b.power - floor - blur - signal;
        const Lanes share = b.trust / (blur * (blur + 2.0F * signal) + floor * variance);
        weights += share;

        errors += share * error;


        // A wild reading is taken to scatter more widely than all the others together.
        // (1 + x/16)^16 stands in for exp(x).
        const Lanes gap = b.amplitude - sqrt(signal + 0.5F * b.total);
        Lanes surprise =
            1.0F + min(gap * gap * (precision - 1.0F / (b.total + wild_spread)), 200.0F) *
                       (1.0F / 16);
        for (int i = 0; i < 4; ++i) {
            surprise = surprise * surprise;
        }
        const Lanes odds = wild_odds * sqrt(b.total / (b.total + wild_spread)) * surprise;
        b.trust = 0.5F * (b.trust + b.used / (1.0F + odds));
        used += b.used;
        wild += b.used - b.trust;
    }
    d_noise.wild_share = std::clamp(sum(wild) / sum(used), 1e-3, 0.1);

    const double change = 0.5 * sum(score) / std::max(sum(information), 1e-30);
    d_noise.variance = std::max<double>(
        d_noise.variance +
            std::clamp(change, -0.2 * d_noise.variance, 0.3 * d_noise.variance),
        least_variance);

    const double shift = sum(errors) / (sum(weights) + 1e-30);
    d_noise.floor = std::clamp(d_noise.floor + 0.5 * shift, 0.0, d_highest_floor);
}

void Likelihood::adopt_noise(Block& b) const
{
    // Only the uncertainty along the field changes a power.
    const Lanes along = b.variance +
                        b.pseudo_re * (b.unit_re * b.unit_re - b.unit_im * b.unit_im) +
                        2.0F * b.pseudo_im * b.unit_re * b.unit_im;
    b.uncertainty = max(along, 0.0F);

    // The floor of an averaged reading varies too, with variance floor·variance. Moving
    // `blur` from the floor to the noise gives a Rician of the right mean and variance.
    const Lanes wobble = d_noise.floor * d_noise.variance;
    const Lanes plain =
        b.uncertainty + max(d_noise.variance, least_noise_share * b.uncertainty);
    const Lanes signal = b.cavity * b.cavity;
    const Lanes size = plain + signal;
    const Lanes blur = wobble / (sqrt(size * size + wobble) + size);
    const Lanes above = b.power - static_cast<float>(d_noise.floor) + blur;
    b.total = plain + blur;
    b.amplitude = sqrt(max(above, 0.0F));
    b.shortfall = max(0.0F - above, 0.0F);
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
            adopt_noise(b);
            if (!learn) {
                // Before the first step, only what is far beyond all spread is wild.
                const Lanes gap = b.amplitude - b.length;
                const Lanes far = gap * gap / (16.0F * b.total);
                b.trust = b.used / (1.0F + far * far * min(far * far, 1e6F));
            }
            solve_cavity(b);
            const Lanes signal = b.cavity * b.cavity;
            const Lanes information =
                b.trust * signal / (b.total * (b.total + 2.0F * signal));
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
        total += b.trust * error * error +
                 (b.used - b.trust) * 9.0F * b.total * (b.total + 2.0F * signal);
    }
    return sum(total) / sum(used);
}

} // namespace gr::irs::model
