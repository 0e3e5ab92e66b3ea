// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/aperture.h"

#include "base/units.h"

#include <algorithm>

namespace gr::irs::model {
namespace {

//! Bounds the scan's cost for each probe at O(N log N).
constexpr std::size_t most_bends = 64;
//! A wave half way between two such bends keeps 94 % of its power.
constexpr double finest_step_rad = 1.6;
//! Between the two bends of one wave.
constexpr double bend_correlation = 0.7;
//! Degrees of freedom of the bends' Student distribution: some labs stand very near.
constexpr double tail_freedom = 2.0;
//! Seen at a slant, a wave bends less along one side than along the other.
constexpr double greatest_slant = 2.5;

// Two antennas at a distance r bend a side of length D by π·D²/(2·λ·r). At a pitch of
// λ/2, the typical bend has them 8·D from 16 elements and 4·D from 64, since large
// surfaces do not get larger rooms in proportion. The greatest has them at D and 1.4·D.
double typical_bend_rad(double side)
{
    return side / 10 * std::sqrt(std::max(side / 16, 1.0));
}

double greatest_bend_rad(double side)
{
    return std::min(0.75 * side, 1.31 * std::pow(side, 0.8));
}

} // namespace

Aperture::Aperture(Grid grid) : d_grid(std::move(grid))
{
    const double columns = d_grid.columns();
    const double rows = d_grid.rows();
    for (int n = 0; n < elements(); ++n) {
        const double x = (2 * d_grid.place(n).column + 1) / columns - 1;
        const double y = (2 * d_grid.place(n).row + 1) / rows - 1;
        d_values.push_back({ x,
                             y,
                             x * x - (1 - 1 / (columns * columns)) / 3,
                             y * y - (1 - 1 / (rows * rows)) / 3,
                             x * y });
        for (int i = 0; i < term_count; ++i) {
            d_mean_squares[i] += std::pow(d_values[n][i], 2) / elements();
        }
    }
    for (const Term term : { tilt_x, tilt_y, bend_x, bend_y, twist }) {
        if (d_mean_squares[term] > 1e-9) {
            d_terms.push_back(term);
        }
    }

    // A tilt is uniform over its whole range; this Gaussian has the same density.
    d_deviations[tilt_x] = pi * columns / std::sqrt(2 * pi);
    d_deviations[tilt_y] = pi * rows / std::sqrt(2 * pi);
    const double longest = std::max(rows, columns);
    const double bend_rad = typical_bend_rad(longest);
    d_deviations_searched = greatest_bend_rad(longest) / bend_rad;
    d_deviations[bend_x] = std::max(bend_rad * std::pow(columns / longest, 2), 0.3);
    d_deviations[bend_y] = std::max(bend_rad * std::pow(rows / longest, 2), 0.3);
    d_deviations[twist] = 0.25 * std::sqrt(d_deviations[bend_x] * d_deviations[bend_y]);
}

std::vector<Complex> Aperture::paths_of(const Shape& shape, double common_rad) const
{
    // Along a row the phase is a parabola, so two products take the place of a sine.
    const auto phase_at = [&](int n) {
        double phase_rad = common_rad;
        for (const Term term : d_terms) {
            phase_rad += shape[term] * d_values[n][term];
        }
        return phase_rad;
    };
    const Complex curve =
        std::polar(1.0, 8 * shape[bend_x] / std::pow(d_grid.columns(), 2));
    std::vector<Complex> paths(elements());
    Complex step;
    for (int n = 0; n < elements(); ++n) {
        const Grid::Place& place = d_grid.place(n);
        if (n > 0 && d_grid.place(n - 1).row == place.row &&
            d_grid.place(n - 1).column + 1 == place.column) {
            paths[n] = paths[n - 1] * step;
            step *= curve;
        } else {
            paths[n] = std::polar(1.0, phase_at(n));
            step =
                std::polar(1.0, phase_at(std::min(n + 1, elements() - 1)) - phase_at(n));
        }
    }
    return paths;
}

std::vector<Shape> Aperture::lattice(double step_rad, bool one_sign) const
{
    // The steps lengthen outward, where waves are less likely.
    const auto values_of = [&](Term term) {
        std::vector<double> values = { 0.0 };
        const double greatest = d_deviations_searched * d_deviations[term];
        for (int i = 1; d_mean_squares[term] > 1e-9; ++i) {
            const double value = step_rad * i * (1 + (i - 1) / 12.0);
            if (value > greatest + step_rad / 2) {
                break;
            }
            values.insert(values.end(), { value, -value });
        }
        return values;
    };
    const bool line = d_mean_squares[bend_x] <= 1e-9 || d_mean_squares[bend_y] <= 1e-9;
    // In units of their deviations, the two bends of one wave are about equal.
    const auto is_likely = [&](double x, double y) {
        const double x_units = std::abs(x) / d_deviations[bend_x];
        const double y_units = std::abs(y) / d_deviations[bend_y];
        const double x_slack = 0.5 * step_rad / d_deviations[bend_x];
        const double y_slack = 0.5 * step_rad / d_deviations[bend_y];
        return line || (x * y >= 0 && x_units <= greatest_slant * (y_units + y_slack) &&
                        y_units <= greatest_slant * (x_units + x_slack));
    };
    std::vector<Shape> shapes;
    for (const double x : values_of(bend_x)) {
        for (const double y : values_of(bend_y)) {
            if (is_likely(x, y) && (!one_sign || x + y >= 0)) {
                shapes.push_back({ 0, 0, x, y, 0 });
            }
        }
    }
    return shapes;
}

std::vector<Shape> Aperture::bends(bool one_sign) const
{
    const double greatest = std::max(d_deviations[bend_x], d_deviations[bend_y]);
    for (double step_rad = std::max(finest_step_rad, greatest / 200);; step_rad *= 1.1) {
        std::vector<Shape> shapes = lattice(step_rad, one_sign);
        if (shapes.size() <= most_bends) {
            return shapes;
        }
    }
}

Aperture::BendPrior Aperture::bend_prior(const Shape& shape) const
{
    const bool line = d_mean_squares[bend_x] <= 1e-9 || d_mean_squares[bend_y] <= 1e-9;
    const double correlation = line ? 0.0 : bend_correlation;
    const double x = shape[bend_x] / d_deviations[bend_x];
    const double y = shape[bend_y] / d_deviations[bend_y];
    const double square =
        (x * x - 2 * correlation * x * y + y * y) / (1 - correlation * correlation) +
        std::pow(shape[twist] / d_deviations[twist], 2);
    const double dimensions = line ? 1 : 3;
    return { -0.5 * (tail_freedom + dimensions) * std::log1p(square / tail_freedom),
             (tail_freedom + dimensions) / (tail_freedom + square),
             correlation };
}

double Aperture::distance(const Shape& a, const Shape& b) const
{
    double square = 0.0;
    for (const Term term : d_terms) {
        double gap = a[term] - b[term];
        if (term == tilt_x || term == tilt_y) {
            gap = std::remainder(
                gap, pi * (term == tilt_x ? d_grid.columns() : d_grid.rows()));
        }
        square += gap * gap * d_mean_squares[term];
    }
    return std::sqrt(square);
}

double Aperture::in_turns(Term term, const Shape& shape) const
{
    const bool along_x = term == tilt_x || term == bend_x;
    const double per_element = 2.0 / (along_x ? d_grid.columns() : d_grid.rows());
    const double turns = shape[term] * per_element / (2 * pi);
    return term == tilt_x || term == tilt_y ? std::remainder(turns, 1.0)
                                            : turns * per_element;
}

Shape mirrored(Shape shape)
{
    for (double& factor : shape) {
        factor = -factor;
    }
    return shape;
}

} // namespace gr::irs::model
