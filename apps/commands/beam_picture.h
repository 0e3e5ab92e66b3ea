// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/geometry_flags.h"

namespace gr::irs::app {

//! The flags of `plot` that show where a beam goes.
struct BeamPictureFlags {
    GeometryFlags geometry; //!< whose surface and size `plot` fills in from its own flags
    std::optional<double> distance_m;
    std::optional<std::string> scene;
    std::optional<std::uint64_t> seed;

    void declare(Flags& flags);

    //! True if any of them is given.
    bool given() const;

    //! The pattern and any coverage, as apps/draw/beam_figure.py takes them.
    std::string picture_json(Report report) const;
};

} // namespace gr::irs::app
