// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "assess/comparison.h"

namespace gr::irs {

//! Says, for each receiver, what its instrument did and how far its model can be trusted.
void warn_of_fits(const std::vector<Exhibit>& exhibits,
                  const std::vector<Evidence>& evidence,
                  const CountedPowers& readings,
                  Result& result);

//! In board_signs.cc: points to the survey if the model shows faults of the board.
void warn_of_board(const Grounds& grounds, Result& result);

std::string markers_left_out(std::size_t markers, std::size_t readings);

//! Says what the counts of a tally leave unknown.
void warn_of_tally(const Tally& tally, Result& result);

//! Names the `powers` of a result that show no effect. `heard` holds those that had a say
//! in the configuration.
void warn_of_silent_powers(const Grounds& grounds,
                           const Objective& heard,
                           Result& result);

//! Why the data neither show an effect nor rule one out, and how many random probes to
//! measure next.
std::pair<std::string, std::uint64_t> shortage_of(const Exhibit& exhibit);

} // namespace gr::irs
