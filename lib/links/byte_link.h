// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/formats/wire_format.h"
#include "links/mailbox.h"
#include "links/ports/port.h"

namespace gr::irs {

//! For a board that says when each command has taken effect.
std::unique_ptr<Link> make_replying_link(const Description& surface,
                                         std::unique_ptr<Port> port);

//! For a board that does not, so that only the time that has passed can tell.
std::unique_ptr<Link> make_silent_link(const Description& surface,
                                       std::unique_ptr<Port> port);

//! A surface that takes commands as bytes, by whichever of the two its description needs.
inline std::unique_ptr<Link> make_byte_link(const Description& surface,
                                            std::unique_ptr<Port> port)
{
    return make_byte_format(surface)->traits().replies
               ? make_replying_link(surface, std::move(port))
               : make_silent_link(surface, std::move(port));
}

} // namespace gr::irs
