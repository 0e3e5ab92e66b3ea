// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/ageing/learned_rate.h"
#include "surface/channel.h"

#include <Eigen/Dense>
#include <gnuradio/irs/search.h>

#include <array>
#include <deque>

namespace gr::irs {

/*!
 * The plain twin of model::AgeingBelief: equations (1) to (5) of docs/theory/tracking.md
 * as an extended Kalman filter over one real state with one dense covariance. Its
 * derivatives are finite differences, its basis comes from Gram-Schmidt, and its
 * whitening filter from least squares over all that it has seen.
 *
 * The state is six phases, their six velocities, each path as two numbers, and the direct
 * path.
 */
class PlainAgeingBelief
{
public:
    using Matrix = Eigen::MatrixXd;
    using Vector = Eigen::VectorXd;

    //! `places` has each element's column and row. With none, there is no grid.
    PlainAgeingBelief(const Model& fitted, const std::vector<std::array<int, 2>>& places)
        : d_states(fitted.states),
          d_count(static_cast<int>(fitted.paths.size())),
          d_x(Vector::Zero(at(d_count + 1))),
          d_covariance(Matrix::Zero(d_x.size(), d_x.size())),
          d_sensitivity(Matrix::Zero(d_x.size(), 3))
    {
        double all_variances = 0;
        for (int n = 0; n < d_count; ++n) {
            set_path(n, fitted.paths[n], fitted.variances[n], fitted.pseudo_variances[n]);
            all_variances += fitted.variances[n];
        }
        set_path(d_count, fitted.direct, all_variances / 16, 0.0);
        d_direct_power = std::max(std::norm(fitted.direct), d_count * path_power());
        rescale(path_power());
        make_basis(places);
    }

    void pass()
    {
        const double power = path_power();
        const double rate = d_rates[2].value();
        Matrix step = Matrix::Identity(d_x.size(), d_x.size()) * std::sqrt(1 - rate);
        step.topLeftCorner(12, 12) = Matrix::Identity(12, 12);
        step.block(0, 6, 6, 6) = Matrix::Identity(6, 6);
        step.block(6, 6, 6, 6) *= 0.999;
        Vector noise = Vector::Constant(d_x.size(), rate * power / 2);
        noise.head(6).setZero();
        noise.segment(6, 6) = d_rates[1].value() * d_agility;
        noise[6] = d_rates[0].value();
        noise.tail(2).setConstant(rate * d_direct_power / 2);

        d_x = step * d_x;
        d_covariance =
            step * d_covariance * step.transpose() + Matrix(noise.asDiagonal());
        d_covariance.diagonal().tail(2).array() +=
            5e-4 * (d_direct_power - d_covariance.diagonal().tail(2).sum()) / 2;
        d_sensitivity.leftCols(2) = step * d_sensitivity.leftCols(2);
        d_sensitivity.col(2) *= 0.99;
        for (int k = 0; k < 6; ++k) {
            const double shrink = 1 / std::sqrt(std::max(d_covariance(k, k), 1.0));
            d_covariance.row(k) *= shrink;
            d_covariance.col(k) *= shrink;
        }
        for (Reading& old : d_readings) {
            old.slope.segment(6, 6) -= old.slope.head(6);
        }
        if (power < 0.5 || power > 2) {
            rescale(power);
        }
    }

    void update(const Configuration& configuration, double power)
    {
        pass();
        if (!(power > 0)) {
            return;
        }
        Reading reading = { std::log(power) / 2 - forecast(d_x, configuration), d_x };
        for (int i = 0; i < d_x.size(); ++i) {
            const Vector nudge = 1e-5 * Vector::Unit(d_x.size(), i);
            reading.slope[i] = (forecast(d_x + nudge, configuration) -
                                forecast(d_x - nudge, configuration)) /
                               2e-5;
        }
        d_log_unit += (reading.residual - d_log_unit) / 20;
        d_readings.push_front(reading);
        if (d_readings.size() == 9) {
            correct();
            d_readings.pop_back();
        }
        if (d_square > 2.5 * d_usual_square) {
            d_usual_square = d_square;
            raise_to_moving();
            ++surprises;
        }
    }

    void expect_movement()
    {
        d_readings.clear();
        raise_to_moving();
    }

    Channel channel(int ahead) const
    {
        Vector x = d_x;
        x.head(6) += ahead * x.segment(6, 6);
        x.tail(x.size() - 12) *= std::exp(d_log_unit);
        return channel_of(x);
    }

    // How often the rare branches ran, so that a test can show that it reaches them.
    int level_steps = 0;
    int surprises = 0;

private:
    struct Reading {
        double residual;
        Vector slope;
    };

    static int at(int path) { return 12 + 2 * path; }

    void set_path(int n, Complex mean, double variance, Complex pseudo)
    {
        d_x.segment(at(n), 2) << mean.real(), mean.imag();
        d_covariance.block(at(n), at(n), 2, 2) << (variance + pseudo.real()) / 2,
            pseudo.imag() / 2, pseudo.imag() / 2, (variance - pseudo.real()) / 2;
    }

    double path_power() const
    {
        return (d_x.segment(12, at(d_count) - 12).squaredNorm() +
                d_covariance.diagonal().segment(12, at(d_count) - 12).sum()) /
               d_count;
    }

    //! Makes `power` the unit of the paths' power.
    void rescale(double power)
    {
        const auto size = d_x.size() - 12;
        d_x.tail(size) /= std::sqrt(power);
        d_covariance.bottomRightCorner(size, size) /= power;
        d_direct_power /= power;
        d_log_unit += std::log(power) / 2;
        d_sensitivity.col(2).setZero();
        d_readings.clear();
    }

    void make_basis(const std::vector<std::array<int, 2>>& places)
    {
        d_basis = Matrix::Zero(d_count, 6);
        d_basis.col(0).setOnes();
        Eigen::ArrayXd x = Eigen::ArrayXd::Zero(d_count);
        Eigen::ArrayXd y = x;
        for (int n = 0; n < static_cast<int>(places.size()); ++n) {
            x[n] = places[n][0];
            y[n] = places[n][1];
        }
        const double width = std::max(x.maxCoeff(), y.maxCoeff()) + 1;
        x /= width;
        y /= width;
        const double tilt = std::sqrt(12.0);
        const double bend = std::sqrt(180.0) * 0.05;
        d_basis.rightCols(5) << tilt * x, tilt * y, bend * x * x, bend * y * y,
            bend * x * y;
        for (int k = 0; k < 6; ++k) {
            const Vector rest =
                d_basis.col(k) - d_basis.leftCols(k) *
                                     (d_basis.leftCols(k).transpose() * d_basis.col(k)) /
                                     d_count;
            d_agility[k] = rest.squaredNorm() / d_count;
            d_basis.col(k) =
                rest * (d_agility[k] > 1e-20 ? 1 / std::sqrt(d_agility[k]) : 0);
        }
    }

    Channel channel_of(const Vector& x) const
    {
        const Vector phases = d_basis * x.head(6);
        Channel channel = { { x[at(d_count)], x[at(d_count) + 1] } };
        for (int n = 0; n < d_count; ++n) {
            channel.paths.push_back(Complex(x[at(n)], x[at(n) + 1]) *
                                    std::polar(1.0, phases[n]));
        }
        return channel;
    }

    double forecast(const Vector& x, const Configuration& configuration) const
    {
        return std::log(std::norm(field(channel_of(x), d_states, configuration)) +
                        0.1 * d_count) /
               2;
    }

    //! Forecasts the newest difference of two residuals from the seven before it. The
    //! prior is worth three readings, and each reading counts 0.99 of the next.
    Vector taps() const
    {
        Matrix normal = 3 * Matrix::Identity(7, 7);
        Vector target = -3 * Vector::LinSpaced(7, 7, 1) / 8;
        for (std::size_t age = 0; age < d_differences.size(); ++age) {
            const Vector& row = d_differences[age];
            normal += std::pow(0.99, age) * row.tail(7) * row.tail(7).transpose();
            target += std::pow(0.99, age) * row.tail(7) * row[0];
        }
        Vector of_differences(8);
        of_differences << 1, -(normal.inverse() * target);
        Vector taps = Vector::Zero(9);
        taps.head(8) += of_differences;
        taps.tail(8) -= of_differences;
        return taps;
    }

    //! The variance of the whitened reading, whose noise is what the state's leaves over.
    double expected_variance(double error, const Vector& slope)
    {
        const double all = slope.dot(d_covariance * slope);
        const double of_motion =
            slope.head(12).dot(d_covariance.topLeftCorner(12, 12) * slope.head(12));
        const double expected =
            all + std::max({ d_square - d_of_paths - d_of_motion, 0.3 * d_square, 1e-7 });
        d_square += (std::min(error * error, 9 * expected) - d_square) / 20;
        d_of_paths += (all - of_motion - d_of_paths) / 20;
        d_of_motion += (of_motion - d_of_motion) / 20;
        d_usual_square += (d_square - d_usual_square) / 200;
        if (d_of_paths > 0.65 * d_square) {
            d_rates[2].step(-1);
        }
        return expected;
    }

    void correct()
    {
        Vector residuals(9);
        Matrix slopes(d_x.size(), 9);
        for (int k = 0; k < 9; ++k) {
            residuals[k] = d_readings[k].residual;
            slopes.col(k) = d_readings[k].slope;
        }
        const Vector weights = taps();
        const double error = weights.dot(residuals);
        const Vector slope = slopes * weights;
        const double expected = expected_variance(error, slope);
        if (error * error > 36 * expected && std::abs(error) > 0.115) {
            for (int k = 1; k < 9; ++k) {
                d_readings[k].residual += error;
            }
            ++level_steps;
            return;
        }
        const double variance = std::max(expected, error * error / 9);
        d_differences.emplace_front((residuals.head(8) - residuals.tail(8)) /
                                    std::sqrt(variance));

        const Vector gain = d_covariance * slope / variance;
        d_x += gain * error;
        const Matrix whole = d_covariance - gain * gain.transpose() * variance;
        // Correlations with a path are not kept.
        d_covariance.topLeftCorner(12, 12) = whole.topLeftCorner(12, 12);
        for (int n = 0; n <= d_count; ++n) {
            d_covariance.block(at(n), at(n), 2, 2) = whole.block(at(n), at(n), 2, 2);
        }
        for (Reading& old : d_readings) {
            old.residual -= old.slope.dot(gain) * error;
        }
        for (int rate = 0; rate < 3; ++rate) {
            const double of_forecast = slope.dot(d_sensitivity.col(rate));
            d_rates[rate].learn(error * of_forecast / variance);
            for (int i = rate < 2 ? 0 : 12; i < (rate < 2 ? 12 : d_x.size()); ++i) {
                const int own_rate = i >= 12 ? 2 : i % 6 == 0 ? 0 : 1;
                const double exponent = own_rate != rate ? 0 : i < 6 ? 0.25 : 0.5;
                d_sensitivity(i, rate) += gain[i] * (exponent * error - of_forecast);
            }
        }
    }

    void raise_to_moving()
    {
        Vector least(12);
        least << 0.3, 0.03 * d_agility.tail(5), 3e-2, 3e-4 * d_agility.tail(5);
        d_covariance.diagonal().head(12) =
            d_covariance.diagonal().head(12).cwiseMax(least);
        d_rates[0].raise_to(1e-4);
        d_rates[1].raise_to(2e-6);
    }

    std::vector<Complex> d_states;
    int d_count;
    Vector d_x;
    Matrix d_covariance;
    Matrix d_sensitivity; //!< of the state to each rate's logarithm
    Matrix d_basis;
    Vector d_agility = Vector::Zero(6);
    //! Of the common phase, of the other five, and of the paths' forgetting.
    std::array<model::LearnedRate, 3> d_rates = {
        model::LearnedRate({ 2e-7, 1e-6, 1e-2, 0.1 }),
        model::LearnedRate({ 1e-8, 1e-7, 1e-4, 0.1 }),
        model::LearnedRate({ 1e-6, 2e-4, 1e-2, 0.02 }),
    };
    std::deque<Reading> d_readings;   //!< the newest first
    std::deque<Vector> d_differences; //!< likewise, each over its deviation
    double d_direct_power = 0;
    double d_log_unit = 0;
    double d_square = 1e-3;
    double d_usual_square = 1e-3;
    double d_of_paths = 0;
    double d_of_motion = 0;
};

} // namespace gr::irs
