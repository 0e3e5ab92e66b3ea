// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "assess/assess.h"

namespace gr::irs {

// The grounds must have standings.

//! Whether the duels so far show an effect so clearly that the race may stop on it.
bool race_shows_effect(const Grounds& grounds);

//! Whether they do, and no rival is likely to beat the leader by more than a tie.
bool race_is_settled(const Grounds& grounds);

//! How far a rival with that mean of so many amplitudes falls short of beating the leader
//! by more than a tie: in standard errors, times the noise.
double lead_of(const Runner& leader, double mean, double count);

} // namespace gr::irs
