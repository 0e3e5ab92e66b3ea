// SPDX-License-Identifier: GPL-3.0-or-later

#include "surface/grid.h"

#include "base/checks.h"
#include "surface/surface.h"

namespace gr::irs {

Grid::Grid(int elements, int columns, const std::vector<int>& panel_columns)
    : d_columns(in_range("the number of columns", columns, 1, max_elements))
{
    if (in_range("the number of elements", elements, 1, max_elements) % columns != 0) {
        refuse("{} elements do not fill rows of {} columns", elements, columns);
    }
    const std::vector<int> widths =
        panel_columns.empty() ? std::vector{ columns } : panel_columns;
    long total = 0;
    for (const int width : widths) {
        total += in_range("a panel's number of columns", width, 1, columns);
    }
    if (total != columns) {
        refuse("the panels have {} columns together, expected {}", total, columns);
    }
    int left = 0;
    for (int panel = 0; panel < static_cast<int>(widths.size()); ++panel) {
        const int width = widths[panel];
        for (int n = 0; n < elements / columns * width; ++n) {
            d_places.push_back({ n / width, left + n % width, panel });
        }
        left += width;
    }
}

} // namespace gr::irs
