// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/report.h>

namespace gr::irs::app {

//! A line of a printed result: the label, and the text in a column beside it.
std::string labelled(const std::string& label, const std::string& text);

//! The states of a small configuration, and the hex of a large one.
std::string configuration_text(const Configuration& configuration, int levels);

//! The lines that show a configuration: all of it, and a picture if it is large and lies
//! on a grid that fits a terminal.
std::string
configuration_lines(const Configuration& configuration, int levels, const Setup& setup);

//! What the result's figure in dB is: "gain"; with nulls, their "ratio" to the served
//! power, or their "depth" if no receiver is served.
const char* figure_name(const Result& result);

//! That figure, with what it is compared to.
std::string figure_text(const Result& result, double figure_db);

//! Such as "azimuth 20.0, elevation -3.5 degrees, at 2.40 m".
std::string place_text(const Place& place);

//! Why there is no beam, if not because the surface has no effect. A warning says more.
std::optional<std::string> other_cause(const Report& report);

//! The verdict and the gain, then how they came about, and last the configuration.
std::string for_people(const Report& report);

} // namespace gr::irs::app
