// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/grid.h"
#include "surface/surface.h"

#include <array>

namespace gr::irs::model {

//! A wave's phase is a sum of five terms: x, y, x², y² and xy, where x and y run from −1
//! to 1 across the grid. Each is less its mean. They are named as in the public Wave: a
//! tilt is a spatial frequency, and a bend or twist a curvature.
enum Term { tilt_x, tilt_y, bend_x, bend_y, twist, term_count };

//! The factor of each term, in radians. A tilt is a direction; the others come from being
//! near the surface.
using Shape = std::array<double, term_count>;

//! The waves that a grid can show. It knows no pitch or frequency.
class Aperture
{
public:
    explicit Aperture(Grid grid);

    const Grid& grid() const { return d_grid; }
    int elements() const { return d_grid.elements(); }

    //! The terms that vary over this grid: a line has none in y.
    const std::vector<Term>& terms() const { return d_terms; }
    double term(Term term, int element) const { return d_values[element][term]; }
    //! Over the elements. The terms are orthogonal to each other and to a constant.
    double mean_square(Term term) const { return d_mean_squares[term]; }

    //! exp(j·phase) for each element, where the phase includes `common_rad`.
    std::vector<Complex> paths_of(const Shape& shape, double common_rad = 0.0) const;

    //! The standard deviation that a term is given before any measurement.
    double deviation(Term term) const { return d_deviations[term]; }

    //! The prior of the terms other than tilts, at one shape.
    struct BendPrior {
        double log_density; //!< over that of a plane wave
        double stiffness;   //!< the precision there, over that which deviation() implies
        double correlation; //!< of bend_x and bend_y
    };
    BendPrior bend_prior(const Shape& shape) const;

    //! Shapes without tilt, so many that any likely wave is near one of them times a
    //! tilt. With `one_sign`, a shape stands for its mirror image too.
    std::vector<Shape> bends(bool one_sign) const;

    //! The root of the mean square phase between two shapes. Tilts wrap round.
    double distance(const Shape& a, const Shape& b) const;

    //! A term's factor in turns per element, or per element squared.
    double in_turns(Term term, const Shape& shape) const;

private:
    std::vector<Shape> lattice(double step_rad, bool one_sign) const;

    Grid d_grid;
    std::vector<Term> d_terms;
    std::vector<Shape> d_values; //!< of the terms, by element
    Shape d_mean_squares = {};
    Shape d_deviations = {};
    double d_deviations_searched = 0.0;
};

//! The complex conjugate wave, which two states cannot tell from the original.
Shape mirrored(Shape shape);

} // namespace gr::irs::model
