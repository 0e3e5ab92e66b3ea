// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "flags/flags.h"
#include "surface/description.h"

namespace gr::irs::app {

//! --surface NAME and --wire, for the subcommands that open no device.
struct WireFlags {
    std::string surface;
    std::string group;
    bool wire = false;

    void declare(Flags& flags); //!< all but --wire
    void declare_wire(Flags& flags);

    //! Nothing without --surface. 0 leaves the size or the levels to the description.
    std::optional<Description> describe(int elements, int levels) const;
};

//! Turns each configuration into the bytes that a sink would send, numbering them from 0.
std::function<std::string(const Configuration&)> wire_encoder(const Description& surface);

} // namespace gr::irs::app
