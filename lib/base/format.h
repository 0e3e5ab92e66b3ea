// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Gives fmt::format and fmt::print from the smallest header that has them.
#include <fmt/core.h>
#if FMT_VERSION >= 110000
#include <fmt/format.h>
#endif
