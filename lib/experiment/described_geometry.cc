// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "surface/description.h"

#include <gnuradio/irs/geometry.h>

namespace gr::irs {

Geometry geometry_of(const SurfaceDescription& surface)
{
    const Description& whole = surface.details();
    if (surface.stores_patterns()) {
        refuse("{} selects stored patterns, so its elements cannot be set by geometry",
               whole.name);
    }
    const Description& first = whole.panels.empty() ? whole : whole.panels[0];
    // A description with no size has one row, which only counts the elements.
    const bool placed = whole.rows > 1 || whole.groups.placed;
    Geometry geometry = {
        whole.elements(), placed ? whole.columns : 0, whole.levels, first.pitch_m
    };
    geometry.states = whole.states;
    geometry.states_unknown = whole.states_unknown && whole.levels > 2;
    if (whole.groups.count() != whole.elements()) {
        geometry.groups = whole.groups.of_element;
    }
    for (const Description& panel : whole.panels) {
        if (panel.rows != first.rows || panel.pitch_m != first.pitch_m) {
            refuse(
                "the panels differ in their rows or their pitch, so they form no grid");
        }
        geometry.panel_columns.push_back(panel.columns);
    }
    return geometry;
}

} // namespace gr::irs
