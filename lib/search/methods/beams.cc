// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/units.h"
#include "search/baseline.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! Directions to a beam's width. Finer ones gain less than the same probes spent on the
//! beams' phase against the direct path.
constexpr double most_oversampling = 2.0;

//! Sweeps plane beams over every tilt across the grid, as finely as the probes allow.
class Beams : public Baseline
{
public:
    explicit Beams(const Task& task)
        : Baseline(task), d_grid(*task.grid), d_mirrored(task.surface.levels() == 2)
    {
        // Two states make the same beam for opposite tilts, so half of them are enough.
        const double rows = d_grid.rows();
        const double columns = d_mirrored ? d_grid.columns() / 2.0 : d_grid.columns();
        const double budget = candidates();
        const bool line = d_grid.rows() == 1 || d_grid.columns() == 1;
        const double oversampling = std::min(
            most_oversampling, std::pow(budget / (rows * columns), line ? 1 : 0.5));
        d_down = rows == 1 ? 1 : std::clamp(std::round(rows * oversampling), 1.0, budget);
        d_across = d_grid.columns() == 1
                       ? 1
                       : std::min<std::uint64_t>(candidates() / d_down,
                                                 columns * most_oversampling);
        d_phases = candidates() / (d_across * d_down);
    }

private:
    std::optional<Configuration> candidate(std::uint64_t index) override
    {
        const std::uint64_t row = index / d_across % d_down;
        const std::uint64_t round = index / (d_across * d_down);
        const double tilt_x = d_mirrored
                                  ? (index % d_across + 0.5) / (2 * d_across)
                                  : static_cast<double>(index % d_across) / d_across;
        const double tilt_y = static_cast<double>(row) / d_down;
        // Probes that are left over after the last whole round take a phase in between.
        const double phase = (round < d_phases ? round : 0.5) / d_phases;
        Configuration beam(d_grid.elements());
        for (int n = 0; n < d_grid.elements(); ++n) {
            const Grid::Place& place = d_grid.place(n);
            const double turns = tilt_x * place.column + tilt_y * place.row + phase;
            beam[n] = task().surface.nearest_state(
                std::polar(1.0, 2 * pi * turns + off_edge_rad));
        }
        return beam;
    }

    //! Keeps whole rows of elements off the edge between two states, where rounding would
    //! choose.
    static constexpr double off_edge_rad = 1e-6;

    const Grid& d_grid;
    bool d_mirrored;
    std::uint64_t d_across = 1;
    std::uint64_t d_down = 1;
    std::uint64_t d_phases = 1;
};

} // namespace

std::unique_ptr<Method> make_beams(const Task& task)
{
    if (!task.grid) {
        refuse("beams steers across a grid; give the number of columns");
    }
    return std::make_unique<Beams>(task);
}

} // namespace gr::irs
