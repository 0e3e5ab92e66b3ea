// SPDX-License-Identifier: GPL-3.0-or-later

// The level of an Instrument. A reading's amplitude r is its predicted amplitude m times
// the root of the level, so y = r/m − 1 is regressed on a shape in time, with the weight
// m² over the variance of r. A wrong model errs with the strength of a probe, and a
// search's probes grow stronger with time, so log m is a regressor too.

#include "base/units.h"
#include "model/instrument.h"
#include "model/series.h"

#include <Eigen/Cholesky>

namespace gr::irs::model {
namespace {

//! Huber's limit: a residual counts as at most so many standard deviations.
constexpr double huber_limit = 3.0;
//! The χ² that the best of all steps in white noise exceeds about once in 1000 logs.
constexpr double least_chi_square = 16.0;
//! A step has its place as a further parameter, which Akaike's criterion charges this.
constexpr double cost_of_place = 2.0;
//! Fewer readings on one side of a step may as well be outliers.
constexpr std::size_t least_run = 4;

using Causes = Eigen::Vector3d; //!< 1, log m and the shape

//! The normal equations of weighted least squares.
struct Regression {
    Eigen::Matrix3d products = 1e-9 * Eigen::Matrix3d::Identity();
    Causes targets = Causes::Zero();

    //! A row that is far from what the factors `before` give it counts less.
    void add(const Residual& row, double shape, const Causes& before, double sign = 1)
    {
        const Causes causes(1, std::log(row.predicted), shape);
        const double value = row.measured / row.predicted - 1;
        const double precision = row.predicted / std::sqrt(row.variance);
        const double deviations = std::abs(value - before.dot(causes)) * precision;
        const double weight =
            sign * precision * precision * std::min(huber_limit / deviations, 1.0);
        products += weight * causes * causes.transpose();
        targets += weight * value * causes;
    }

    Causes factors() const { return products.ldlt().solve(targets); }

    //! What the shape explains beyond the other two.
    double chi_square() const
    {
        const Eigen::Vector2d others = targets.head<2>();
        return targets.dot(factors()) -
               others.dot(products.topLeftCorner<2, 2>().ldlt().solve(others));
    }
};

Regression regress(const std::vector<Residual>& rows,
                   const Series& shape,
                   const Causes& before = Causes::Zero())
{
    Regression regression;
    for (std::size_t t = 0; t < rows.size(); ++t) {
        regression.add(rows[t], shape[t], before);
    }
    return regression;
}

//! 1 before the likeliest step, and 0 from there on.
Series likeliest_step(const std::vector<Residual>& rows)
{
    Series shape(rows.size());
    Regression split = regress(rows, shape);
    std::pair<double, std::size_t> best = { 0.0, 0 };
    for (std::size_t count = 1; count + least_run <= rows.size(); ++count) {
        split.add(rows[count - 1], 0, Causes::Zero(), -1);
        split.add(rows[count - 1], 1, Causes::Zero());
        if (count >= least_run) {
            best = std::max(best, { split.chi_square(), count });
        }
    }
    std::fill_n(shape.begin(), best.second, 1.0);
    return shape;
}

} // namespace

bool Instrument::learn_level(const LogView& log,
                             const std::vector<Residual>& residuals,
                             const std::vector<double>& times_s)
{
    if (residuals.size() != log.size) {
        return false;
    }
    // A level may drift by the probe or by the second. Each shape ends at 0.
    std::vector<Series> shapes = { {}, {}, likeliest_step(residuals) };
    const std::size_t last = log.observation(log.size - 1);
    for (std::size_t t = 0; t < log.size; ++t) {
        shapes[0].push_back(last - log.observation(t));
        shapes[1].push_back(times_s[last] - times_s[log.observation(t)]);
    }
    const double by_probe = regress(residuals, shapes[0]).chi_square();
    const double by_second = regress(residuals, shapes[1]).chi_square();
    const double by_step = regress(residuals, shapes[2]).chi_square() - cost_of_place;
    // Times count only where they are clearly better, so that the same readings give the
    // same answer at any pace.
    const double most = std::max(by_probe, by_step);
    const bool timed = by_second > most + least_chi_square;
    if (!timed && !(most > least_chi_square)) {
        return false;
    }
    const Series* const shape = &shapes[timed ? 1 : by_probe >= by_step ? 0 : 2];

    Causes factors = Causes::Zero();
    for (int round = 0; round < 8; ++round) {
        factors = regress(residuals, *shape, factors).factors();
    }
    // An observation that was left out takes the level of the next.
    d_log_levels.resize(last + 1);
    for (std::size_t t = 0, row = 0; row <= last; ++row) {
        t += row > log.observation(t) ? 1 : 0;
        const double ratio = 1 + factors[2] * (*shape)[t] / std::max(1 + factors[0], 0.1);
        d_log_levels[row] += 2 * std::log(std::clamp(ratio, 0.1, 10.0));
    }
    return true;
}

double Instrument::level_change_db() const
{
    double furthest = 0.0;
    for (const double level : d_log_levels) {
        furthest = std::abs(level) > std::abs(furthest) ? level : furthest;
    }
    return -to_db(std::exp(furthest));
}

} // namespace gr::irs::model
