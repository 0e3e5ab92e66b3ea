// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::irs {

//! For a radio that would not open: a line for each package, firmware image or permission
//! that this system lacks, with the command that mends it. Each begins with a line break.
//! `driver` is SoapySDR's name for it, or "uhd"; empty stands for any of SoapySDR's.
std::string what_is_missing(const std::string& driver);

} // namespace gr::irs
