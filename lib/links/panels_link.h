// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/mailbox.h"
#include "surface/description.h"

namespace gr::irs {

//! Drives all panels of `surface` at once, each over the link that `open` gives for its
//! index. Those report on the host's clock. Every error and warning names its panel.
std::unique_ptr<Link>
make_panels_link(const Description& surface,
                 const std::function<std::unique_ptr<Link>(std::size_t)>& open);

} // namespace gr::irs
