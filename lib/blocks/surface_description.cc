// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/description.h"
#include "links/formats/wire_format.h"

#include <gnuradio/irs/surface_description.h>

namespace gr::irs {

SurfaceDescription::SurfaceDescription(const std::string& name,
                                       int elements,
                                       int levels,
                                       const std::string& group)
    : d_details(std::make_shared<const Description>(
          read_description(name, { elements, levels, group })))
{
    // Only its format can check the `wire` section.
    make_wire_format(*d_details);
}

int SurfaceDescription::elements() const { return d_details->groups.count(); }
int SurfaceDescription::rows() const { return d_details->groups.rows; }
int SurfaceDescription::columns() const { return d_details->groups.columns; }
int SurfaceDescription::levels() const { return d_details->levels; }
std::vector<Complex> SurfaceDescription::states() const { return d_details->states; }
double SurfaceDescription::settle_s() const { return d_details->timing.settle_s; }

bool SurfaceDescription::stores_patterns() const
{
    const WireFormat format = make_wire_format(*d_details);
    const auto* pins = std::get_if<std::unique_ptr<PinFormat>>(&format);
    return pins != nullptr && (*pins)->traits().patterns;
}

Configuration SurfaceDescription::expand(const Configuration& configuration) const
{
    return d_details->expand(configuration);
}

} // namespace gr::irs
