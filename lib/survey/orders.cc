// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/orders.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace gr::irs {
namespace {

//! The ways to walk through a grid from its top left corner. The first is plain.
std::vector<Order> walks(int rows, int columns)
{
    std::vector<Order> all = { { "by rows", {}, 0 },
                               { "as a snake along the rows", {}, 1 },
                               { "by columns", {}, 1 },
                               { "as a snake along the columns", {}, 1 } };
    for (int n = 0; n < rows * columns; ++n) {
        const int row = n / columns;
        const int column = n / rows;
        all[0].places.push_back(n);
        all[1].places.push_back(row % 2 == 0 ? n : (row + 1) * columns - 1 - n % columns);
        all[2].places.push_back(n % rows * columns + column);
        all[3].places.push_back(
            (column % 2 == 0 ? n % rows : rows - 1 - n % rows) * columns + column);
    }
    all.resize(rows == 1 || columns == 1 ? 1 : all.size());
    return all;
}

//! The same from each corner.
std::vector<Order> walks_from_corners(int rows, int columns)
{
    const char* const corners[] = {
        "", " from the top right", " from the bottom left", " from the bottom right"
    };
    std::vector<Order> all;
    for (int corner = 0; corner < 4; ++corner) {
        for (Order walk : walks(rows, columns)) {
            for (int& place : walk.places) {
                const int row = place / columns;
                const int column = place % columns;
                place = (corner / 2 == 1 ? rows - 1 - row : row) * columns +
                        (corner % 2 == 1 ? columns - 1 - column : column);
            }
            walk.name += corners[corner];
            walk.departures += corner > 0 ? 1 : 0;
            all.push_back(std::move(walk));
        }
    }
    return all;
}

void add_tilings(int rows,
                 int columns,
                 int height,
                 int width,
                 int most_departures,
                 std::vector<Order>& orders)
{
    const int across = columns / width;
    // Most tiled boards have two or four.
    const int tiling = across * (rows / height) > 4 ? 2 : 1;
    const std::vector<Order> inner_walks = walks_from_corners(height, width);
    for (const Order& outer : walks(rows / height, across)) {
        for (const Order& inner : inner_walks) {
            Order order = { fmt::format("in tiles of {}x{} taken {}, each {}",
                                        height,
                                        width,
                                        outer.name,
                                        inner.name),
                            {},
                            tiling + outer.departures + inner.departures };
            if (order.departures > most_departures) {
                continue;
            }
            for (const int tile : outer.places) {
                for (const int place : inner.places) {
                    order.places.push_back((tile / across * height + place / width) *
                                               columns +
                                           tile % across * width + place % width);
                }
            }
            orders.push_back(std::move(order));
        }
    }
}

//! Into how many elements a side may be cut: it has at most 8 tiles, of 2 or more.
std::vector<int> tile_sides(int side)
{
    std::vector<int> sides = { side };
    for (int tiles = 2; tiles <= std::min(8, side / 2); ++tiles) {
        if (side % tiles == 0) {
            sides.push_back(side / tiles);
        }
    }
    return sides;
}

//! What may befall the elements on the wire. Each reverses the units within a block.
std::vector<Order> reversals(int elements, int code_width)
{
    std::vector<Order> all;
    const auto add = [&](const std::string& name, int block, int unit) {
        if (block > unit && block < elements && elements % block == 0) {
            Order& order = all.emplace_back(Order{ name, {}, 1 });
            for (int n = 0; n < elements; ++n) {
                order.places.push_back(n - n % block + block - unit -
                                       n % block / unit * unit + n % unit);
            }
        }
    };
    for (const int block : { 8, 4, 2, 16, 32 }) {
        add(block * code_width == 8
                ? "each byte's bits reversed"
                : fmt::format("each run of {} elements reversed", block),
            block,
            1);
    }
    if (8 % code_width == 0) {
        const int byte = 8 / code_width;
        add("the bytes of each 16-bit word swapped", 2 * byte, byte);
        add("the bytes of each 32-bit word reversed", 4 * byte, byte);
    }
    return all;
}

} // namespace

std::vector<Order>
known_orders(int rows, int columns, int code_width, int most_departures)
{
    std::vector<Order> orders = walks(rows, columns);
    const std::size_t untiled = orders.size();
    for (const int height : tile_sides(rows)) {
        for (const int width : tile_sides(columns)) {
            if (height * width < rows * columns) {
                add_tilings(rows, columns, height, width, most_departures, orders);
            }
        }
    }
    const std::size_t straight = orders.size();
    for (const Order& reversal : reversals(rows * columns, code_width)) {
        for (std::size_t i = 0; i < straight; ++i) {
            // Tiles that are themselves unusual would make too many orders too alike.
            if (orders[i].departures < most_departures &&
                (i < untiled || orders[i].departures == 1)) {
                Order order = { orders[i].name + ", with " + reversal.name,
                                {},
                                orders[i].departures + 1 };
                for (const int turn : reversal.places) {
                    order.places.push_back(orders[i].places[turn]);
                }
                orders.push_back(std::move(order));
            }
        }
    }
    // Of two names for one wiring, users would rather hear the one without tiles.
    const auto rank = [](const Order& order) {
        return std::pair(order.departures, order.name.find("tiles") != std::string::npos);
    };
    std::stable_sort(orders.begin(), orders.end(), [&](const Order& a, const Order& b) {
        return rank(a) < rank(b);
    });
    return orders;
}

std::vector<int> canonical_places(const std::vector<int>& places, int columns)
{
    const int rows = static_cast<int>(places.size()) / columns;
    std::vector<int> least = places;
    for (int image = 1; image < (rows == columns ? 8 : 4); ++image) {
        std::vector<int> other;
        for (const int place : places) {
            const int row =
                (image & 1) != 0 ? rows - 1 - place / columns : place / columns;
            const int column =
                (image & 2) != 0 ? columns - 1 - place % columns : place % columns;
            other.push_back((image & 4) != 0 ? column * columns + row
                                             : row * columns + column);
        }
        least = std::min(least, other);
    }
    return least;
}

} // namespace gr::irs
