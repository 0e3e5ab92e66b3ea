// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/radio_flags.h"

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

    //! Opens the sink and connects it to `sender`, and to the radio if it uses its pins.
    void connect(const top_block_sptr& graph,
                 const SurfaceDescription& description,
                 const basic_block_sptr& sender,
                 const radio_source::sptr& radio) const;

    //! For a command that is about to let go of the surface.
    void warn_if_unlatched(const SurfaceDescription& description) const;
};

//! Opens the radio, prepared for the surface if that hangs on its pins.
radio_source::sptr open_radio(RadioSettings radio, const SurfaceFlags& surface);

} // namespace gr::irs::app
