// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/response.h"

#include <algorithm>

namespace gr::irs::model {

Neighbourhood::Neighbourhood(const Grid& grid)
    : d_grid(grid),
      d_panel_columns(grid.panels()),
      d_width(grid.columns() + reach * grid.panels())
{

    for (int n = 0; n < grid.elements(); ++n) {
        const auto [row, column, panel] = grid.place(n);
        d_cells.push_back(row * d_width + column + reach * panel);
        d_panel_columns[panel] += row == 0 ? 1 : 0;
    }
    const int down = std::min(reach, grid.rows() - 1);
    const int across = std::min(
        reach, *std::max_element(d_panel_columns.begin(), d_panel_columns.end()) - 1);
    for (int rows = -down; rows <= down; ++rows) {
        for (int columns = -across; columns <= across; ++columns) {
            if (rows != 0 || columns != 0) {
                d_offsets.push_back({ rows, columns });
            }
        }
    }
}

} // namespace gr::irs::model
