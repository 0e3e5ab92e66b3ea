// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/method.h"

namespace gr::irs {

//! The method that keeps a tally, and picks from it as `entry` says.
std::unique_ptr<Method> make_tallying(const MethodEntry& entry, const Task& task);

} // namespace gr::irs
