// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/estimate.h"

#include <gnuradio/irs/search.h>

namespace gr::irs::model {

//! The best configuration of a log, and how far to trust it. Leaves out `method`,
//! `probes` and `mean_power`.
Result judge(const LogView& log, const FitOptions& options);

//! True if the surface clearly has an effect, and the estimate's best configuration is
//! expected to be less than `loss_db` short of the optimum.
bool is_within(double loss_db,
               const LogView& log,
               Estimate& estimate,
               const FitOptions& options);

} // namespace gr::irs::model
