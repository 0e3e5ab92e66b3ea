// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"

#include <gnuradio/irs/surface_description.h>

namespace gr::irs::app {

//! --surface and the flags that complete its description.
struct SurfaceFlags {
    std::vector<std::string> panels; //!< NAME:PORT of each
    int elements = 0;
    int levels = 0;
    std::string group;

    void declare(Flags& flags);
    //! Only --surface and --group.
    Flag declare_panels(Flags& flags);
    //! For a log or a result: the panels' names, but never their ports.
    std::string name() const;
    std::vector<std::string> ports() const;
    bool on_usrp() const;
    SurfaceDescription describe() const;

    //! For a command that is about to let go of the surface.
    void warn_if_unlatched(const SurfaceDescription& description) const;
};

} // namespace gr::irs::app
