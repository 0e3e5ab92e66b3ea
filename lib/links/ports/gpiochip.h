// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/file_handle.h"

#include <cstdint>
#include <string>
#include <vector>

namespace gr::irs {

//! Output lines of one gpiochip, through the kernel's uAPI v2 (Linux 5.10 and later).
class GpioLines
{
public:
    //! `chip` is a name (gpiochip0), a path or a label (pinctrl-rp1). Bit i of `levels`
    //! is the level of line offsets[i].
    GpioLines(const std::string& chip,
              const std::vector<int>& offsets,
              std::uint64_t levels);

    void set(std::uint64_t levels);

private:
    std::string d_chip;
    std::uint64_t d_mask;
    FileHandle d_request;
};

} // namespace gr::irs
