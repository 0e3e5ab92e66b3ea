// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/ray.h"

#include <gnuradio/irs/geometry.h>

namespace gr::irs::geometry {

//! A Geometry that has been checked and laid out. A cell is what takes one state of a
//! configuration: a group, or an element that is in none.
class Array
{
public:
    explicit Array(const Geometry& geometry);

    struct Cell {
        Spot centre = {};
        int panel = 0;
    };

    const std::vector<Cell>& cells() const { return d_cells; }
    int panels() const { return d_panels; }
    double wavenumber() const { return d_wavenumber; }
    //! Of the cells, with the geometry's states.
    const Surface& surface() const { return d_surface; }
    bool states_unknown() const { return d_states_unknown; }
    //! The cells' grid and its pitch, if they form one; and the frequency.
    const Setup& setup() const { return d_setup; }

    //! What each physical element receives from an antenna.
    std::vector<Complex> illumination(const Ray& antenna) const;

    //! Each cell's path to an antenna, when the elements are so lit. They are scaled so
    //! that the power of their sum is a gain over an isotropic antenna.
    std::vector<Complex> paths(const std::vector<Complex>& illumination,
                               const Ray& antenna) const;

    //! The most power that the cells can send there, over that which their elements could
    //! if each had its own state.
    double share_in_groups(const std::vector<Complex>& illumination,
                           const Ray& antenna) const;

    //! Refuses a result whose model is not of this surface.
    const Model& model_of(const Result& result) const;

private:
    void find_grid(const Geometry& geometry);

    double d_wavenumber;
    std::vector<int> d_cell_of;
    Surface d_surface;
    bool d_states_unknown;
    double d_element_gain = 0.0; //!< on its axis
    int d_panels = 1;
    std::vector<Spot> d_elements;
    std::vector<Cell> d_cells;
    Setup d_setup;
};

} // namespace gr::irs::geometry
