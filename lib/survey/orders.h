// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::irs {

//! One way to wire a grid.
struct Order {
    std::string name;
    //! For each element in turn, its place on the grid, counted along the rows.
    std::vector<int> places;
    int departures; //!< in how many respects it differs from plain rows
};

/*!
 * The orders that boards have, simplest first: by rows or columns, straight or as a
 * snake; the same within tiles and from tile to tile; and with the bits or the bytes on
 * the wire reversed. An element takes `code_width` bits.
 */
std::vector<Order>
known_orders(int rows, int columns, int code_width, int most_departures);

//! The same for all wirings that are mirrored or transposed images of each other, which
//! powers cannot tell apart.
std::vector<int> canonical_places(const std::vector<int>& places, int columns);

} // namespace gr::irs
