// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/format.h"


#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::irs {

// Bad input throws std::invalid_argument (exit status 2). A device or a run that fails
// throws std::runtime_error (exit status 1).

template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args)
{
    throw std::invalid_argument(fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args)
{
    throw std::runtime_error(fmt::format(format, std::forward<Args>(args)...));
}

//! Returns `value` if it lies in [low, high], which NaN never does.
template <typename T>
T in_range(const char* name, T value, double low, double high)
{
    if (!(static_cast<double>(value) >= low && static_cast<double>(value) <= high)) {
        refuse("{} is {}, expected {} to {}", name, value, low, high);
    }
    return value;
}

} // namespace gr::irs
