// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/geometry.h>

namespace gr::irs::app {

//! --NAME=X,Y,Z and --NAME-direction=AZIMUTH,ELEVATION,DISTANCE, of which one may be
//! given.
class PlaceFlags
{
public:
    //! `who` is how the help and the errors name the antenna.
    void declare(Flags& flags,
                 const std::string& name,
                 const std::string& who,
                 const std::string& more_help = "");

    bool given() const { return !d_position.empty() || !d_direction.empty(); }
    //! True if an angle is given as FIRST:LAST:STEP.
    bool is_range() const;

    //! Refuses if none is given, or a range.
    Place place() const;
    //! All of a range, with the azimuth changing fastest.
    std::vector<Place> places() const;

private:
    std::string d_flag;
    std::string d_who;
    std::vector<double> d_position;
    std::vector<std::string> d_direction;
};

//! The surface's geometry and the transmitter's place.
struct GeometryFlags {
    std::vector<std::string> panels; //!< the name of each one's description
    std::string group;
    int elements = 0;
    int columns = 0;
    int levels = 0;
    std::vector<double> pitch_m;
    double frequency_hz = 0.0;
    PlaceFlags transmitter;

    void declare_surface(Flags& flags); //!< --surface, --group and the size
    void declare_physics(Flags& flags, const char* title = "Geometry"); //!< the rest

    //! --group, or else the one that `known` recorded.
    std::string group_rule(const Report* known) const;

    //! Nothing without --surface. What the flags leave open, `known` may have recorded.
    std::optional<SurfaceDescription> describe(const Report* known) const;

    //! The flags come first, then the description, then what `known` recorded.
    Geometry geometry(const Report* known) const;
};

} // namespace gr::irs::app
