// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "run/run.h"

#include <gnuradio/irs/estimator.h>

#include <functional>

namespace gr::irs {

using MakeRun = std::function<Run(const SearchSettings&, std::uint64_t number)>;

//! As estimator::make. `on_done` is called for each run that is done, before status()
//! shows it, and also when the flowgraph ends too soon for the `result` message. If it
//! throws, that is logged. `make_run` is for runs that send one probe at a time, and so
//! need no lookahead.
estimator::sptr make_estimator(const SearchSettings& settings,
                               std::uint64_t interim_every,
                               std::function<void(const Status&)> on_done,
                               MakeRun make_run = {});

} // namespace gr::irs
