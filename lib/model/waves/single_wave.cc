// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/single_wave.h"

#include "base/parallel.h"
#include "base/units.h"
#include "model/waves/no_effect.h"
#include "model/waves/rician.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cstring>

namespace gr::irs::model {
namespace {

// The parameters are the direct path's two parts and the amplitude, then the shape.
constexpr int without_shape = 3;
constexpr int with_shape_too = without_shape + term_count;
using Parameters = Eigen::Matrix<double, with_shape_too, 1>;
using Square = Eigen::Matrix<double, with_shape_too, with_shape_too>;

//! No real surface is one wave more exactly than this share of its power.
constexpr double least_scatter = 0.03;
//! Of powers that have nothing to do with their probe.
constexpr double outlier_share = 0.02;

// Two cases are common enough for a share of the prior: no direct path to speak of, and a
// wave from so far away that it is plane.
constexpr double special_share = 1.0 / 3;
constexpr double faint_direct_power = 0.01; //!< over the typical one
constexpr double plane_bend_rad = 0.3;

//! Each of `count` values twice, to meet the two parts of a complex number.
template <typename Function>
std::vector<Lanes> doubled(std::size_t count, const Function& value_of)
{
    std::vector<Lanes> lanes((2 * count + lane_count - 1) / lane_count);
    for (std::size_t n = 0; n < count; ++n) {
        Lanes& block = lanes[2 * n / lane_count];
        block.v[2 * n % lane_count + 1] = block.v[2 * n % lane_count] = value_of(n);
    }
    return lanes;
}

Complex complex_sum(const Lanes& pairs)
{
    const Lanes::Vector& v = pairs.v;
    return { (v[0] + v[2]) + (v[4] + v[6]), (v[1] + v[3]) + (v[5] + v[7]) };
}

Square prior_precision(const Aperture& aperture,
                       const Aperture::BendPrior& bend_prior,
                       double typical_power)
{
    Square precision = Square::Zero();
    precision.diagonal().head<without_shape>() << 2, 2, 1;
    precision /= typical_power;
    for (int i = 0; i < term_count; ++i) {
        precision(without_shape + i, without_shape + i) =
            1 / std::pow(aperture.deviation(static_cast<Term>(i)), 2);
    }
    auto bends = precision.block<2, 2>(without_shape + bend_x, without_shape + bend_x);
    bends(0, 1) = bends(1, 0) =
        -bend_prior.correlation * std::sqrt(bends(0, 0) * bends(1, 1));
    bends /= 1 - bend_prior.correlation * bend_prior.correlation;
    for (const Term term : aperture.terms()) {
        if (term >= bend_x) {
            precision.row(without_shape + term) *= bend_prior.stiffness;
        }
    }
    return precision;
}

//! How far each parameter is from its prior's mean. All tilts are equally likely.
Parameters offsets_of(const SingleWave& wave)
{
    Parameters offsets;
    offsets << wave.direct.real(), wave.direct.imag(), wave.amplitude, 0.0, 0.0,
        wave.shape[bend_x], wave.shape[bend_y], wave.shape[twist];
    return offsets;
}

SingleWave moved(SingleWave wave, const Parameters& step)
{
    wave.direct += Complex(step[0], step[1]);
    wave.amplitude += step[2];
    for (int i = 0; i < term_count; ++i) {
        wave.shape[i] += step[without_shape + i];
    }
    if (wave.amplitude < 0) {
        wave.direct = -wave.direct;
        wave.amplitude = -wave.amplitude;
    }
    return wave;
}

double log_determinant(const Square& matrix)
{
    return 2 * matrix.llt().matrixLLT().diagonal().array().log().sum();
}

//! The log of the factor by which the evidence changes when the two special cases get
//! their share of the prior. Each adds precision to it, and the posterior is taken as
//! Gaussian.
double log_factor_of_special_cases(const Aperture& aperture,
                                   const SingleWave& wave,
                                   const Square& information,
                                   double typical_power)
{
    const Square precision =
        prior_precision(aperture, aperture.bend_prior(wave.shape), typical_power);
    const Parameters offsets = offsets_of(wave);
    double factor = 0.0;
    for (const bool faint : { false, true }) {
        for (const bool plane : { false, true }) {
            Parameters added = Parameters::Zero();
            added.head<2>().setConstant(faint ? 2 / (faint_direct_power * typical_power)
                                              : 0.0);
            added.tail<3>().setConstant(plane ? 1 / (plane_bend_rad * plane_bend_rad)
                                              : 0.0);
            const Square narrower = added.asDiagonal();
            const Parameters pull = added.cwiseProduct(offsets);
            const double log_ratio =
                log_determinant(precision + narrower) - log_determinant(precision) +
                log_determinant(information) - log_determinant(information + narrower) -
                pull.dot(offsets - (information + narrower).llt().solve(pull));
            factor += (faint ? special_share : 1 - special_share) *
                      (plane ? special_share : 1 - special_share) *
                      std::exp(log_ratio / 2);
        }
    }
    return std::log(factor);
}

} // namespace

//! The log posterior near one wave.
struct SingleWaveFit::Linearised {
    double value = 0.0;
    Parameters gradient = Parameters::Zero();
    Square information = Square::Zero();
    double variance = 0.0; //!< of w, as the residuals have it
};

SingleWaveFit::SingleWaveFit(const Aperture& aperture,
                             const std::vector<WaveScan::Row>& rows)
    : d_aperture(aperture), d_rows(rows), d_floors{ 0.0 }
{
    for (int i = 0; i < term_count; ++i) {
        d_terms[i] = doubled(aperture.elements(), [&](int n) {
            return aperture.term(static_cast<Term>(i), n);
        });
    }
    d_responses.resize(rows.size() * d_terms[0].size());
    for (std::size_t t = 0; t < rows.size(); ++t) {
        std::memcpy(&d_responses[t * d_terms[0].size()].v,
                    rows[t].responses.data(),
                    sizeof(Tilts::Value) * aperture.elements());
    }
    double total = 0.0;
    double weakest = INFINITY;
    for (const WaveScan::Row& row : rows) {
        total += std::min(row.power, 4.0F); // a probe that hit the wave is not typical
        weakest = std::min<double>(weakest, row.power);
    }
    d_typical_power = total / rows.size();
    for (const WaveScan::Row& row : rows) {
        d_outlier_log_densities.push_back(
            std::log(outlier_share) + outlier_log_density(row.power, d_typical_power));
    }
    if (weakest > 0.1 * d_typical_power) {
        d_floors.push_back(0.9 * std::min(weakest, d_typical_power));
    }
}

template <bool with_moments>
std::vector<SingleWaveFit::Field> SingleWaveFit::fields_of(const Shape& shape) const
{
    // Four complex numbers to a Lanes. A product a·h is a·Re h + j·a·Im h.
    const std::vector<Complex> paths = d_aperture.paths_of(shape);
    const std::vector<Lanes> real =
        doubled(paths.size(), [&](int n) { return paths[n].real(); });
    const std::vector<Lanes> imag =
        doubled(paths.size(), [&](int n) { return paths[n].imag(); });
    std::vector<Field> fields(d_rows.size());
    run_with(fastest_instructions(), [&] {
        const Lanes* responses = d_responses.data();
        for (Field& field : fields) {
            Lanes z;
            std::array<Lanes, term_count> moments;
            for (std::size_t k = 0; k < real.size(); ++k, ++responses) {
                const Lanes part = *responses * real[k] + times_j(*responses) * imag[k];
                z += part;
#pragma GCC unroll 5
                for (int i = 0; i < (with_moments ? term_count : 0); ++i) {
                    moments[i] += part * d_terms[i][k];
                }
            }
            field.z = complex_sum(z);
            for (int i = 0; i < (with_moments ? term_count : 0); ++i) {
                field.moments[i] = complex_sum(moments[i]);
            }
        }
    });
    return fields;
}

// The scan's regression gives amplitude·direct, and the square of the amplitude. The
// latter is unreliable under a strong direct path, so that gets a start of its own.
std::vector<SingleWave> SingleWaveFit::starts(const std::vector<Field>& fields) const
{
    Eigen::Matrix4d normal = 1e-3 * Eigen::Matrix4d::Identity();
    Eigen::Vector4d right = Eigen::Vector4d::Zero();
    for (std::size_t t = 0; t < fields.size(); ++t) {
        const Complex z = fields[t].z;
        const Eigen::Vector4d causes(1.0, z.real(), z.imag(), std::norm(z));
        normal += d_rows[t].weight * causes * causes.transpose();
        right += d_rows[t].weight * d_rows[t].power * causes;
    }
    const Eigen::Vector4d factors = normal.llt().solve(right);
    const Complex product = Complex(factors[1], factors[2] + 1e-12) / 2.0;

    std::vector<SingleWave> waves;
    SingleWave wave;
    wave.direct = std::polar(std::sqrt(0.7 * d_typical_power), std::arg(product));
    wave.amplitude = std::abs(product / wave.direct);
    waves.push_back(wave);
    for (const double floor : d_floors) {
        const double signal = d_typical_power - floor;
        wave.floor = floor;
        wave.amplitude = std::sqrt(std::clamp(factors[3], 0.1 * signal, 2 * signal));
        wave.direct =
            std::polar(std::min(std::abs(product) / wave.amplitude, std::sqrt(signal)),
                       std::arg(product));
        waves.push_back(wave);
    }
    for (SingleWave& start : waves) {
        start.variance = 0.2 * start.amplitude * start.amplitude + 1e-12;
        for (std::size_t t = 0; t < fields.size(); ++t) {
            const double field =
                std::sqrt(std::norm(start.direct + start.amplitude * fields[t].z));
            start.variance +=
                2 * std::pow(std::sqrt(d_rows[t].power - start.floor) - field, 2) /
                fields.size();
        }
    }
    return waves;
}

template <int count>
SingleWaveFit::Linearised SingleWaveFit::linearise(const SingleWave& wave,
                                                   const std::vector<Field>& fields) const
{
    Linearised at;
    Eigen::Matrix<double, count, 1> slopes;
    double misfit = 0.0;
    double trusted = 0.0;
    for (std::size_t t = 0; t < fields.size(); ++t) {
        const Complex mean = wave.direct + wave.amplitude * fields[t].z;
        const double square = std::norm(mean) + 1e-30;
        const double field = std::sqrt(square);
        const double amplitude = std::sqrt(d_rows[t].power - wave.floor);
        const double along = rician_along(amplitude, field, wave.variance);
        // An outlier is taken to be any that a probe may give.
        const double as_outlier = d_outlier_log_densities[t];
        const double as_fitted = std::log(1 - outlier_share) +
                                 rician_log_density(amplitude, field, wave.variance);
        const double trust = 1 / (1 + std::exp(std::min(as_outlier - as_fitted, 50.0)));
        at.value += std::max(as_fitted - std::log(trust), as_outlier);
        trusted += trust;
        misfit += trust * (amplitude * amplitude + square - 2 * field * along);

        // Of the field's length, by each parameter.
        const double x = mean.real() / field;
        const double y = mean.imag() / field;
        slopes.template head<without_shape>() << x, y,
            x * fields[t].z.real() + y * fields[t].z.imag();
        for (int i = without_shape; i < count; ++i) {
            const Complex moment = fields[t].moments[i - without_shape];
            slopes[i] = wave.amplitude * (y * moment.real() - x * moment.imag());
        }
        // A power tells less of a field that is lost in the noise.
        const double share =
            (square + 0.1 * wave.variance) / (square + 0.5 * wave.variance);
        at.gradient.head<count>() += trust * (along - field) * slopes;
        at.information.topLeftCorner<count, count>().noalias() +=
            (trust * share * slopes) * slopes.transpose();
    }
    const Aperture::BendPrior bend_prior = d_aperture.bend_prior(wave.shape);
    const Square precision = prior_precision(d_aperture, bend_prior, d_typical_power);
    const Parameters offsets = offsets_of(wave);
    at.value += bend_prior.log_density -
                (std::norm(wave.direct) + 0.5 * wave.amplitude * wave.amplitude) /
                    d_typical_power;
    at.gradient = 2 / wave.variance * at.gradient - precision * offsets;
    at.gradient.tail<with_shape_too - count>().setZero();
    at.information = 2 / wave.variance * at.information + precision;

    // Each power shows one of the two parts of w, and each parameter hides one more.
    const double rows = std::max(trusted, 1.0);
    const double fitted =
        count == without_shape ? count : without_shape + d_aperture.terms().size();
    const double shown = 2 * misfit - rows * wave.variance;
    at.variance = std::max({ shown / std::max(rows - fitted, 0.3 * rows),
                             0.5 * wave.variance,
                             least_scatter * wave.amplitude * wave.amplitude,
                             1e-12 });
    return at;
}

// Fisher scoring, with steps short enough for a phase to be nearly linear in them. The
// evidence is Laplace's approximation at the best point that was passed.
template <int count>
SingleWave
SingleWaveFit::climb(SingleWave wave, std::vector<Field> fields, int steps) const
{
    Aperture::BendPrior flat = d_aperture.bend_prior({});
    flat.stiffness = 1.0;
    const double prior_volume =
        0.5 * log_determinant(prior_precision(d_aperture, flat, d_typical_power));
    // The variance is fitted too, and the floor chosen. The amplitude's sign is not free.
    const double further_volume =
        std::log(2.0 / d_floors.size()) - 0.5 * std::log(d_rows.size()) - 0.5;
    SingleWave best = wave;
    best.log_evidence = -INFINITY;
    Square best_information = Square::Identity();
    double length = 1.0;
    for (int i = 0; i < steps; ++i) {
        interruption_point();
        const Linearised at = linearise<count>(wave, fields);
        wave.log_evidence = at.value + prior_volume + further_volume -
                            0.5 * log_determinant(at.information);
        const double gain = wave.log_evidence - best.log_evidence;
        if (gain > 0) {
            best = wave;
            best_information = at.information;
        }
        if (!(std::abs(gain) > 0.03) || i + 1 == steps) {
            break;
        }
        length *= gain > 0 ? 1.0 : 0.5;
        Parameters step = length * at.information.llt().solve(at.gradient);
        const Shape before = wave.shape;
        step /= std::max(d_aperture.distance(moved(wave, step).shape, before) / 0.6, 1.0);
        wave = moved(wave, step);
        wave.variance = at.variance;
        if (count > without_shape) {
            fields = fields_of<true>(wave.shape);
        }
    }
    if (count > without_shape) {
        best.log_evidence += log_factor_of_special_cases(
            d_aperture, best, best_information, d_typical_power);
    }
    return best;
}

SingleWave SingleWaveFit::with_shape(const Shape& shape) const
{
    const std::vector<Field> fields = fields_of<false>(shape);
    SingleWave best;
    best.log_evidence = -INFINITY;
    for (SingleWave start : starts(fields)) {
        start.shape = shape;
        const SingleWave wave = climb<without_shape>(start, fields, 4);
        best = wave.log_evidence >= best.log_evidence ? wave : best;
    }
    return best;
}

SingleWave SingleWaveFit::refined(const SingleWave& start) const
{
    return climb<with_shape_too>(start, fields_of<true>(start.shape), 14);
}

double SingleWaveFit::log_evidence_of_no_effect() const
{
    std::vector<double> powers;
    for (const WaveScan::Row& row : d_rows) {
        powers.push_back(row.power);
    }
    // Schwarz's criterion charges it for two fitted parameters.
    return log_probability_without_effect(powers, d_floors) - std::log(powers.size());
}

} // namespace gr::irs::model
