// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/report.h>

namespace gr::irs::app {

//! The verdict in a few words, to follow "no beam: " where there is no beam.
std::string lack_of_beam(const Result& result);

//! The best row, for a line of a printed result.
std::string best_row_text(const Result& result, int levels);

//! Which probes would settle what the result leaves open.
std::string next_probes_advice(const Result& result, int levels);

//! The result's reason and what to do about it, as lines for stderr.
std::vector<std::string> verdict_notes(const Report& report);

} // namespace gr::irs::app
