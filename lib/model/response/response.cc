// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/response/response.h"

#include <algorithm>
#include <map>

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

std::vector<Complex> plain_responses(const Response& response,
                                     const Configuration& configuration)
{
    std::vector<Complex> u;
    for (const std::uint8_t state : configuration) {
        u.push_back(response.states[state]);
    }
    if (!response.coupled()) {
        return u;
    }
    const Grid& grid = response.neighbourhood->grid();
    std::map<std::tuple<int, int, int>, int> element_at;
    for (int n = 0; n < grid.elements(); ++n) {
        element_at[{ grid.place(n).panel, grid.place(n).row, grid.place(n).column }] = n;
    }
    for (int bounce = 0; bounce < Response::bounces; ++bounce) {
        const std::vector<Complex> before = u;
        for (int n = 0; n < grid.elements(); ++n) {
            const auto [row, column, panel] = grid.place(n);
            Complex incident = 1.0;
            for (std::size_t d = 0; d < response.coupling.size(); ++d) {
                const auto [down, across] = response.neighbourhood->offsets()[d];
                const auto other =
                    element_at.find({ panel, row + down, column + across });
                if (other != element_at.end()) {
                    incident += response.coupling[d] * before[other->second];
                }
            }
            u[n] = response.states[configuration[n]] * incident;
        }
    }
    return u;
}

} // namespace gr::irs::model
