// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/model/estimate.h"

namespace gr::irs::model {

//! The best configuration of a log, and how far to trust it. Leaves out `method`,
//! `probes` and `mean_power`.
Result judge(const Log& log, const FitOptions& options);

} // namespace gr::irs::model
