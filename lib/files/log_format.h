// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/files.h>

#include <functional>

namespace gr::irs {

// gr-irs's own log is a plain CSV table, since pandas and MATLAB take no comment lines
// unasked. Every row repeats the settings, so that it survives sorting and filtering. The
// version comes last, where it also shows that the row is whole.

//! The newest. A run that aims once at one power writes version 1, which lacks the
//! columns for several and for tracking.
constexpr int log_version = 2;
constexpr const char* log_version_column = "irs_log_version";

struct LogSettings {
    SearchSettings
        search = {}; //!< its codebook, target loss and lookahead are not logged
    Setup setup = {};
};

int log_version_for(const SearchSettings& search);

//! `setup` with the search's grid and panels, unless it has its own.
Setup with_grid(Setup setup, const SearchSettings& search);

//! "power", or for several "power_r0_b0" and so on.
std::vector<std::string> power_columns(const SearchSettings& search);

//! The middles of equal bands that span `width_hz` about `centre_hz`; none for one band.
std::vector<double> equal_bands_hz(int bands, double centre_hz, double width_hz);

//! Each settings column's name and unquoted text, in the order of the file.
std::vector<std::pair<std::string, std::string>> to_cells(const LogSettings& settings);

//! The reverse, but for `elements`. `cell` gives the text under a name, or "".
LogSettings settings_from(const std::function<std::string(const char*)>& cell);

} // namespace gr::irs
