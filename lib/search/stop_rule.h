// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "aim/aim.h"
#include "search/beliefs.h"

namespace gr::irs {

//! True once more probes would gain the aim less than `target_loss_db`, and the surface's
//! effect on each receiver is beyond doubt. A receiver that shows none holds the search
//! up only until it has had plenty of probes, and a null at least that long.
bool may_stop(const Task& task,
              Beliefs& beliefs,
              const Aim& aim,
              std::size_t observations);

} // namespace gr::irs
