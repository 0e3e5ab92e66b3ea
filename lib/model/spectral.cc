// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/spectral.h"

#include "base/random.h"

#include <Eigen/Eigenvalues>

#include <algorithm>

namespace gr::irs::model {

namespace {

constexpr int most_steps = 24;

//! Of mean 0, and bounded so that no power dominates.
std::vector<float> weights_of(const std::vector<float>& powers, double floor)
{
    const auto mean_of = [&](const auto& function) {
        double total = 0.0;
        double count = 0.0;
        for (const float power : powers) {
            total += power < 0 ? 0.0 : function(power);
            count += power < 0 ? 0.0 : 1.0;
        }
        return total / count;
    };
    const auto excess = [&](double power) {
        return std::clamp(power - floor, 0.0, 10.0);
    };
    const double scale = mean_of(excess) + 1e-20;
    const auto weight = [&](double power) {
        return excess(power) / (excess(power) + scale);
    };
    const double mean = mean_of(weight);
    std::vector<float> weights;
    weights.reserve(powers.size());
    for (const float power : powers) {
        weights.push_back(power < 0 ? 0.0 : weight(power) - mean);
    }
    return weights;
}

//! Σ_t weight_t·conj(a_t)·(a_t·paths).
Eigen::VectorXcd times_covariance(ProbeMatrix& matrix,
                                  const std::vector<float>& weights,
                                  const Eigen::VectorXcd& paths)
{
    std::vector<Moments> by_column(matrix.columns());
    for (int n = 0; n < matrix.columns(); ++n) {
        by_column[n].mean = paths[n];
    }
    std::vector<Moments> fields(matrix.rows());
    matrix.multiply(by_column, fields);
    std::vector<Scores> weighted(matrix.rows());
    for (std::size_t t = 0; t < fields.size(); ++t) {
        weighted[t].score = fields[t].mean * weights[t];
    }
    std::vector<Scores> sums(matrix.columns());
    matrix.multiply_adjoint(weighted, sums);
    Eigen::VectorXcd product(matrix.columns());
    for (int n = 0; n < matrix.columns(); ++n) {
        product[n] = sums[n].score;
    }
    return product;
}

} // namespace

// Lanczos's method, since the eigenvalue that is wanted need not be the largest in size.
std::vector<Complex> spectral_paths(ProbeMatrix& matrix,
                                    const std::vector<float>& powers,
                                    double floor,
                                    bool two_states)
{
    const std::vector<float> weights = weights_of(powers, floor);
    Random random(0, Purpose::method);
    Eigen::VectorXcd next(matrix.columns());
    for (Complex& path : next) {
        path = random.gaussian().real();
    }

    std::vector<Eigen::VectorXcd> basis;
    Eigen::VectorXd diagonal(most_steps);
    Eigen::VectorXd beside(most_steps);
    for (int i = 0; i < std::min(most_steps, matrix.columns()) && next.norm() > 1e-6;
         ++i) {
        beside[i] = next.norm();
        basis.emplace_back(next / beside[i]);
        next = times_covariance(matrix, weights, basis.back());
        diagonal[i] = basis.back().dot(next).real();
        for (const Eigen::VectorXcd& earlier : basis) {
            next -= earlier.dot(next) * earlier;
        }
    }
    const Eigen::Index steps = basis.size();
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen;
    eigen.computeFromTridiagonal(diagonal.head(steps), beside.segment(1, steps - 1));

    // Two states show the real and the imaginary parts as two eigenvectors.
    const Complex second = two_states && steps > 1 ? Complex(0, 0.8) : 0.0;
    Eigen::VectorXcd paths = Eigen::VectorXcd::Zero(matrix.columns());
    for (Eigen::Index i = 0; i < steps; ++i) {
        const auto shares = eigen.eigenvectors().row(i);
        paths +=
            (shares[steps - 1] + second * shares[std::max<Eigen::Index>(steps - 2, 0)]) *
            basis[i];
    }
    return { paths.begin(), paths.end() };
}

} // namespace gr::irs::model
