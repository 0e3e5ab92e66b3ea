// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/mailbox.h"
#include "surface/description.h"

namespace gr::irs {

//! A surface on the lines of a Linux gpiochip, given by name, path or label.
std::unique_ptr<Link> make_gpio_link(const Description& surface, const std::string& chip);

} // namespace gr::irs
