// SPDX-License-Identifier: GPL-3.0-or-later

#include "geometry/array.h"

#include "base/checks.h"
#include "base/units.h"
#include "model/series.h"
#include "sim/propagation.h"
#include "sim/scene_limits.h"
#include "surface/grid.h"
#include "surface/states.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace gr::irs {
namespace geometry {
namespace {

//! In wavelengths. A pitch outside these is far more likely a wrong unit than a surface.
constexpr scene_limits::Range plausible_pitch = { 0.01, 20 };

double wavenumber_of(const Geometry& geometry)
{
    const auto [across_m, down_m] = geometry.pitch_m;
    if (across_m == 0 || down_m == 0) {
        refuse("the pitch between the elements is not known; give it in metres, as "
               "--pitch or as pitch_m in the description");
    }
    if (geometry.frequency_hz == 0) {
        refuse("the frequency is not known; give it in Hz (--frequency)");
    }
    const double wavelength_m =
        light_speed_m_per_s / in_range("the frequency in Hz",
                                       geometry.frequency_hz,
                                       scene_limits::frequency_hz.low,
                                       scene_limits::frequency_hz.high);
    for (const double pitch_m : geometry.pitch_m) {
        const double pitch = pitch_m / wavelength_m;
        if (!(pitch >= plausible_pitch.low && pitch <= plausible_pitch.high)) {
            refuse("a pitch of {} m is {:.3g} wavelengths at {:g} Hz, expected {} to {}; "
                   "give it in metres",
                   pitch_m,
                   pitch,
                   geometry.frequency_hz,
                   plausible_pitch.low,
                   plausible_pitch.high);
        }
    }
    return 2 * pi / wavelength_m;
}

std::vector<int> cell_of_each(const Geometry& geometry)
{
    std::vector<int> cells(
        in_range("the number of elements", geometry.elements, 1, max_elements));
    if (geometry.groups.empty()) {
        std::iota(cells.begin(), cells.end(), 0);
        return cells;
    }
    if (geometry.groups.size() != cells.size()) {
        refuse("the groups are given for {} elements, expected {}",
               geometry.groups.size(),
               cells.size());
    }
    const std::set<int> used(geometry.groups.begin(), geometry.groups.end());
    if (*used.begin() != 0 || *used.rbegin() != static_cast<int>(used.size()) - 1) {
        refuse("the groups are not numbered from 0 without a gap");
    }
    return geometry.groups;
}

//! True if most of the states' power lies along evenly rising phases.
bool rise_in_phase(const std::vector<Complex>& states)
{
    Complex along = 0.0;
    for (std::size_t k = 0; k < states.size(); ++k) {
        along += states[k] * std::polar(1.0 / states.size(), -2 * pi * k / states.size());
    }
    return std::norm(along) > RandomResponse(states).variance / 2;
}

} // namespace

Array::Array(const Geometry& geometry)
    : d_wavenumber(wavenumber_of(geometry)),
      d_cell_of(cell_of_each(geometry)),
      d_surface(*std::max_element(d_cell_of.begin(), d_cell_of.end()) + 1,
                geometry.levels,
                geometry.states),
      d_states_unknown(geometry.states_unknown),
      d_cells(d_surface.elements())
{
    if (geometry.columns == 0) {
        refuse("the elements' places are not known; give the grid's --columns");
    }
    const Grid grid(geometry.elements, geometry.columns, geometry.panel_columns);
    const auto [across_m, down_m] = geometry.pitch_m;
    d_element_gain = across_m * down_m * d_wavenumber * d_wavenumber / pi; // 4πA/λ²
    d_panels = grid.panels();
    std::vector<int> members(d_cells.size());
    for (int n = 0; n < grid.elements(); ++n) {
        const auto [row, column, panel] = grid.place(n);
        const Spot spot = { across_m * (column - (grid.columns() - 1) / 2.0),
                            down_m * ((grid.rows() - 1) / 2.0 - row) };
        d_elements.push_back(spot);
        Cell& cell = d_cells[d_cell_of[n]];
        const int count = ++members[d_cell_of[n]];
        cell.centre.x += (spot.x - cell.centre.x) / count;
        cell.centre.y += (spot.y - cell.centre.y) / count;
        cell.panel = panel;
    }
    d_setup.frequency_hz = geometry.frequency_hz;
    find_grid(geometry);
}

void Array::find_grid(const Geometry& geometry)
{
    const auto [across_m, down_m] = geometry.pitch_m;
    const auto level = [&](const Cell& a, const Cell& b) {
        return std::abs(a.centre.y - b.centre.y) < 1e-6 * geometry.pitch_m[1];
    };
    std::vector<int> widths(d_panels);
    for (const Cell& cell : d_cells) {
        widths[cell.panel] += level(cell, d_cells[0]) ? 1 : 0;
    }
    const int count = d_cells.size();
    const int columns = std::accumulate(widths.begin(), widths.end(), 0);
    if (count % columns != 0 || std::count(widths.begin(), widths.end(), 0) > 0) {
        return;
    }
    const Grid grid(count, columns, widths);
    std::vector<double> xs(columns, NAN);
    std::vector<double> ys(grid.rows(), NAN);
    for (int n = 0; n < count; ++n) {
        const Spot& centre = d_cells[n].centre;
        double& x = xs[grid.place(n).column];
        double& y = ys[grid.place(n).row];
        if (std::abs(x - centre.x) > 1e-6 * across_m ||
            std::abs(y - centre.y) > 1e-6 * down_m) {
            return;
        }
        x = centre.x;
        y = centre.y;
    }
    if (std::adjacent_find(xs.begin(), xs.end(), std::greater_equal()) != xs.end() ||
        std::adjacent_find(ys.begin(), ys.end(), std::less_equal()) != ys.end()) {
        return;
    }
    d_setup.rows = grid.rows();
    d_setup.columns = columns;
    d_setup.panel_columns = d_panels > 1 ? widths : std::vector<int>();
    const int rows = geometry.elements / geometry.columns;
    d_setup.pitch_m =
        count == geometry.elements
            ? geometry.pitch_m
            : std::array{ columns > 1 ? xs[1] - xs[0] : across_m * geometry.columns,
                          grid.rows() > 1 ? ys[0] - ys[1] : down_m * rows };
}

std::vector<Complex> Array::illumination(const Ray& antenna) const
{
    std::vector<Complex> waves;
    double power = 0.0;
    for (const Spot& element : d_elements) {
        power += std::norm(waves.emplace_back(antenna.wave(element, d_wavenumber)));
    }
    const double scale = std::sqrt(d_element_gain / power);
    for (Complex& wave : waves) {
        wave *= scale;
    }
    return waves;
}

std::vector<Complex> Array::paths(const std::vector<Complex>& illumination,
                                  const Ray& antenna) const
{
    std::vector<Complex> sums(d_cells.size());
    for (std::size_t n = 0; n < d_elements.size(); ++n) {
        sums[d_cell_of[n]] += illumination[n] * antenna.wave(d_elements[n], d_wavenumber);
    }
    return sums;
}

double Array::share_in_groups(const std::vector<Complex>& illumination,
                              const Ray& antenna) const
{
    if (d_cells.size() == d_elements.size()) {
        return 1.0;
    }
    double together = 0.0;
    for (const Complex path : paths(illumination, antenna)) {
        together += std::abs(path);
    }
    double apart = 0.0;
    for (std::size_t n = 0; n < d_elements.size(); ++n) {
        apart += std::abs(illumination[n] * antenna.wave(d_elements[n], d_wavenumber));
    }
    return std::pow(together / apart, 2);
}

const Model& Array::model_of(const Result& result) const
{
    if (!result.effect) {
        refuse("the result is not a beam, so it says nothing of the surface's paths");
    }
    if (!result.model) {
        refuse("the result has no model of the paths; find it with fit or adaptive");
    }
    const Model& model = *result.model;
    if (model.paths.size() != d_cells.size() ||
        model.states.size() != d_surface.states().size()) {
        refuse("the result has {} elements and {} levels, but the surface has {} and {}",
               model.paths.size(),
               model.states.size(),
               d_cells.size(),
               d_surface.levels());
    }
    in_range("the power of the result's paths",
             model::power_of(model.paths),
             1 / max_power,
             max_power);
    return model;
}

} // namespace geometry

Geometry geometry_of(const Report& report)
{
    const Result& result = report.result;
    const Setup& setup = report.setup;
    Geometry geometry = { static_cast<int>(result.configuration.size()),
                          setup.columns,
                          report.levels,
                          setup.pitch_m,
                          setup.frequency_hz };
    geometry.panel_columns = setup.panel_columns;
    if (result.model && static_cast<int>(result.model->states.size()) == report.levels &&
        result.model->states != Surface(1, report.levels).states()) {
        geometry.states = result.model->states;
        // A result does not say whether a run was given them or learned them. Only those
        // that keep the usual order of phases can be taken to run the usual way.
        geometry.states_unknown = report.levels > 2 && result.probes > 0 &&
                                  !geometry::rise_in_phase(geometry.states);
    }
    return geometry;
}

} // namespace gr::irs
