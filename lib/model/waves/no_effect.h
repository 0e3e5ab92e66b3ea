// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::irs::model {

//! The highest log probability that powers have if the probes do not matter: as noise on
//! a steady path, over any of `floors`; or as scatter in dB, with outliers, drift or
//! memory. Each is given its best parameters, so that a wave must beat them all.
double log_probability_without_effect(const std::vector<double>& powers,
                                      const std::vector<double>& floors);

} // namespace gr::irs::model
