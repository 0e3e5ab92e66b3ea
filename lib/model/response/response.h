// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "surface/grid.h"
#include "surface/surface.h"

#include <memory>

namespace gr::irs::model {

//! Which elements of a grid can couple: those of one panel that lie at most `reach` rows
//! and columns apart.
class Neighbourhood
{
public:
    static constexpr int reach = 2;

    //! From an element to a neighbour, downward and to the right.
    struct Offset {
        int rows;
        int columns;
    };

    explicit Neighbourhood(const Grid& grid);

    const Grid& grid() const { return d_grid; }
    const std::vector<int>& panel_columns() const { return d_panel_columns; }
    //! Those that some pair of elements has, row by row.
    const std::vector<Offset>& offsets() const { return d_offsets; }

    // The elements lie in one array of cells, with empty cells between the rows and the
    // panels. An offset is then the same step from every element.
    int cells() const { return d_grid.rows() * d_width; }
    int cell(int element) const { return d_cells[element]; }
    int step(const Offset& offset) const
    {
        return offset.rows * d_width + offset.columns;
    }

private:
    Grid d_grid;
    std::vector<int> d_panel_columns;
    int d_width;
    std::vector<Offset> d_offsets;
    std::vector<int> d_cells;
};

/*!
 * How a surface answers a configuration s. The field is h_0 + Σ h_n·u_n, where
 *
 *     u_n = g(s_n)·(1 + Σ_d κ_d·u_(n+d))
 *
 * An element reflects the wave that falls on it, and also what its neighbour at each
 * offset d has reflected. Without coupling u_n is g(s_n). With it, the equation is put
 * into itself `bounces` times, starting from that. See docs/theory/response.md.
 */
struct Response {
    //! Fewer miss much of what close elements do. With more, the series no longer
    //! converges for the rough κ that a few dozen probes give.
    static constexpr int bounces = 3;

    std::vector<Complex> states = {};   //!< g
    std::vector<Complex> coupling = {}; //!< κ, by offset; empty if there is none
    std::shared_ptr<const Neighbourhood> neighbourhood = {}; //!< null if there is none

    bool coupled() const { return !coupling.empty(); }
};

//! The parts of a response that a fit learns.
struct LearnedParts {
    bool states = false;
    bool coupling = false;

    bool any() const { return states || coupling; }
};

} // namespace gr::irs::model
