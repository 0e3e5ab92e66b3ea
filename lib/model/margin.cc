// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/margin.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace gr::irs::model {
namespace {

//! Leaving rows out only widens the deviation. These bound the time and the memory.
constexpr std::size_t most_rows = 800;
constexpr std::size_t most_entries = 1 << 21;

//! The prior's variance of the centre, where the mean power is near 1.
constexpr double centre_variance = 10.0;

//! The length of a probe's field, as a linear function of independent unit Gaussians: the
//! real and imaginary parts of the paths and of the centre, over their prior deviations.
class Linearised
{
public:
    explicit Linearised(const Belief& belief) : d_belief(belief)
    {
        const ProbeMatrix& matrix = belief.matrix();
        const Posterior& posterior = belief.posterior();
        double seen = 0.0;
        for (int n = 0; n < matrix.columns(); ++n) {
            seen += std::norm(posterior.paths[n].mean) / matrix.members(n);
        }
        // With waves, the prior's variance is that of what they leave.
        const double variance = std::max(posterior.path_variance,
                                         has_waves() ? 0.0 : seen / matrix.columns());
        for (int n = 0; n < matrix.columns(); ++n) {
            d_deviations.push_back(std::sqrt(variance * matrix.members(n) / 2));
        }
    }

    bool has_waves() const { return !d_belief.posterior().weights.empty(); }
    Eigen::Index size() const { return 2 * (d_deviations.size() + 1); }

    Complex field_of(const Configuration& states) const { return d_belief.field(states); }

    Eigen::VectorXd slopes(const Configuration& states, Complex direction) const
    {
        const Complex back = std::polar(1.0, -std::arg(direction));
        Eigen::VectorXd slopes(size());
        const auto set = [&](std::size_t n, Complex response) {
            slopes[2 * n] = (back * response).real();
            slopes[2 * n + 1] = (back * response).imag();
        };
        const std::vector<Complex> responses = d_belief.responses(states);
        for (std::size_t n = 0; n < d_deviations.size(); ++n) {
            set(n, d_deviations[n] * (responses[n] - d_belief.matrix().mean_response(n)));
        }
        set(d_deviations.size(), std::sqrt(centre_variance / 2));
        return slopes;
    }

private:
    const Belief& d_belief;
    std::vector<double> d_deviations;
};

} // namespace

// Gaussian regression in its dual form. With the rows' slopes in Φ, their amplitudes r
// and K = ΦᵀΦ + noise, a function d has mean dᵀΦK⁻¹r and variance dᵀd − dᵀΦK⁻¹Φᵀd.
Margin margin_of(const Configuration& answer,
                 const Configuration& rival,
                 const Belief& belief,
                 const LogView& log,
                 const Patterns& patterns,
                 Directions directions)
{
    const Linearised model(belief);
    const Noise& noise = belief.posterior().noise;
    const Complex along = model.field_of(rival);
    const auto slopes_of = [&](const Configuration& states) {
        return model.slopes(
            states, directions == Directions::alike ? along : model.field_of(states));
    };
    const Eigen::VectorXd across = model.slopes(rival, along * Complex(0, 1));
    const std::size_t rows =
        std::min({ patterns.size(),
                   most_rows,
                   std::max<std::size_t>(most_entries / model.size(), 1) });
    Eigen::MatrixXd slopes(model.size(), rows);
    Eigen::VectorXd amplitudes(rows);
    Eigen::VectorXd variances(rows);
    for (std::size_t i = 0; i < rows; ++i) {
        const std::size_t t = patterns.first_row[i * patterns.size() / rows];
        const Configuration states = belief.matrix().by_column(log.configuration(t));
        const double fitted = std::abs(model.field_of(states));
        const double above_floor = log.powers[t] / belief.scale() - noise.floor;
        slopes.col(i) = slopes_of(states);
        amplitudes[i] = std::sqrt(std::clamp(above_floor - noise.variance / 2, 0.0, 1e6));
        // Near a null the field's direction is noise, and the row says little. Nor does
        // one count for much that the belief could not fit.
        const double signal = fitted * fitted + 1e-12;
        variances[i] = std::max(
            noise.variance / 2 * (1 + (noise.variance + noise.floor / 2) / signal) + 1e-8,
            std::pow(amplitudes[i] - fitted, 2) / 4);
        if (directions == Directions::alike) {
            // A part q across the field lengthens it by q²/2r.
            const double turned =
                (model.slopes(states, along * Complex(0, 1)) - across).squaredNorm();
            variances[i] +=
                std::pow(turned / (amplitudes[i] + std::sqrt(turned) + 1e-9), 2);
        }
    }
    Eigen::MatrixXd kernel = variances.asDiagonal();
    kernel.selfadjointView<Eigen::Lower>().rankUpdate(slopes.transpose());
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(kernel);

    const Eigen::VectorXd difference = slopes_of(answer) - slopes_of(rival);
    Margin margin = { std::abs(model.field_of(answer)) - std::abs(model.field_of(rival)),
                      difference.norm() };
    if (factors.info() != Eigen::Success) {
        return margin;
    }
    const Eigen::VectorXd shared = slopes.transpose() * difference;
    const Eigen::VectorXd weights = factors.solve(shared);
    margin.deviation =
        std::sqrt(std::max(difference.squaredNorm() - weights.dot(shared), 0.0));
    // The regression keeps only that part of the belief's margin which the rows support.
    if (directions == Directions::alike ||
        (rows == patterns.size() && !model.has_waves())) {
        margin.mean = std::min(margin.mean, weights.dot(amplitudes));
    }
    return margin;
}

} // namespace gr::irs::model
