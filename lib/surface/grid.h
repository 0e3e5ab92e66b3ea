// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::irs {

//! Where the elements lie. Panels stand side by side; the elements run along the rows of
//! the first panel, then along those of the next.
class Grid
{
public:
    //! `panel_columns` holds each panel's width, and may be empty if there is one.
    //! Refuses widths that the elements do not fill.
    Grid(int elements, int columns, const std::vector<int>& panel_columns = {});

    struct Place {
        int row;
        int column;
        int panel;
    };

    int rows() const { return elements() / d_columns; }
    int columns() const { return d_columns; }
    int elements() const { return static_cast<int>(d_places.size()); }
    int panels() const { return d_places.back().panel + 1; }
    const Place& place(int element) const { return d_places[element]; }

private:
    int d_columns;
    std::vector<Place> d_places;
};

} // namespace gr::irs
