// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/parallel.h"
#include "base/units.h"
#include "geometry/array.h"
#include "surface/channel.h"

namespace gr::irs {

std::vector<double> pattern(const Geometry& geometry,
                            const Configuration& configuration,
                            const Place& transmitter,
                            const std::vector<Place>& places)
{
    const geometry::Array array(geometry);
    array.surface().check(configuration);
    if (geometry.states_unknown && geometry.states.empty()) {
        refuse("the phases of this surface's states are not known; list them in its "
               "description, or take them from a result that learned them");
    }
    const std::vector<Complex> illumination =
        array.illumination(geometry::ray_to(transmitter, "the transmitter"));
    std::vector<double> gains_dbi;
    for (const Place& place : places) {
        interruption_point();
        const geometry::Ray ray = geometry::ray_to(place, "a point of the pattern", true);
        const Channel channel = { 0.0, array.paths(illumination, ray) };
        gains_dbi.push_back(
            to_db(std::norm(field(channel, array.surface(), configuration))));
    }
    return gains_dbi;
}

} // namespace gr::irs
